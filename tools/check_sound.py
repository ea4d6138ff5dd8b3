"""Plays test tones through a PulseAudio server of its own, and measures what its null sinks get.

    python tools/check_sound.py [loudness clipping order pitch night unplugging gaps sync jumps]

It needs pulseaudio, its utilities, ffmpeg and mpv. The last three need an idle machine.
"""

import argparse
import contextlib
import ctypes
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from hdrplay import sources
from hdrplay.base.setting import configured
from hdrplay.playback.audio.output import AudioOutput
from hdrplay.playback.session.session import Session
from hdrplay.renderers.cpu.renderer import CpuRenderer
from hdrplay.settings.playing import PlayOptions
from hdrplay.tonemapping.look import Look

RATE = 48_000
SPEAKERS = "front-left front-right front-center lfe rear-left rear-right side-left side-right"
SINKS = {"two": 2, "six": 6, "eight": 8}
LAYOUTS = {"5.1": 6, "5.1(side)": 6, "7.1": 8}
Results = Iterator[tuple[str, bool]]  # what was measured, and whether that passes


def run(*words: object) -> str:
    return subprocess.run([*map(str, words)], check=True, capture_output=True, text=True).stdout


def speakers(channels: int) -> str:
    return ",".join(SPEAKERS.split()[:channels])


def plug_in(name: str, channels: int) -> str:
    settings = f"sink_name={name}", "format=float32le", f"rate={RATE}", f"channels={channels}"
    module = "module-null-sink", *settings, f"channel_map={speakers(channels)}"
    return run("pactl", "load-module", *module).strip()


@contextlib.contextmanager
def server(folder: Path) -> Iterator[None]:
    """Nothing in this process or its children can reach the user's own."""
    socket = folder / "socket"
    private = [
        "HOME",
        "XDG_RUNTIME_DIR",
        "XDG_CONFIG_HOME",
        "PULSE_RUNTIME_PATH",
        "PULSE_STATE_PATH",
    ]
    os.environ |= dict.fromkeys(private, str(folder)) | {"PULSE_SERVER": f"unix:{socket}"}
    os.environ["DBUS_SESSION_BUS_ADDRESS"] = os.environ["DBUS_SYSTEM_BUS_ADDRESS"] = "disabled:"
    protocol = f"module-native-protocol-unix socket={socket} auth-anonymous=1"
    command = "pulseaudio", "-n", "--exit-idle-time=-1", "--realtime=no", "-L", protocol
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        try:
            while not socket.exists():
                if process.poll() is not None:
                    sys.exit("pulseaudio did not start")
                time.sleep(0.05)
            for name, channels in SINKS.items():
                plug_in(name, channels)
            run("pactl", "set-default-sink", "two")
            yield
        finally:
            process.terminate()


class Recording:
    """Of a sink's monitor, which gets each sample up to `latency` ms before it is due."""

    def __init__(self, sink: str = "two", channels: int = 2, latency: int = 5) -> None:
        self._channels, self._file = channels, Path(f"{sink}.raw")
        form = "--format=float32le", f"--rate={RATE}", f"--channels={channels}"
        command = "parec", f"-d{sink}.monitor", *form, f"--channel-map={speakers(channels)}"
        with self._file.open("wb") as file:
            self._process = subprocess.Popen([*command, f"--latency-msec={latency}"], stdout=file)
        while not self.seconds:  # An idle null sink sleeps for up to two seconds.
            time.sleep(0.01)

    def __enter__(self) -> "Recording":
        return self

    def __exit__(self, *_: object) -> None:
        self._process.terminate()
        self._process.wait()

    @property
    def seconds(self) -> float:
        return self._file.stat().st_size / (4 * self._channels * RATE)

    def samples(self) -> Any:
        values = np.fromfile(self._file, np.float32)
        return values[: len(values) - len(values) % self._channels].reshape(-1, self._channels)

    def steady(self) -> Any:
        """One second, from a little after the sound began."""
        samples = self.samples()
        start = np.flatnonzero(np.abs(samples).max(axis=1) > 1e-4)[0] + RATE // 2
        return samples[start : start + RATE]


def film(*waves: str, layout: str = "stereo", seconds: int = 20) -> Path:
    """A formula of `t` for each channel."""
    sound = f"aevalsrc='{'|'.join(waves)}':c={layout}:s={RATE}:d={seconds}"
    inputs = "-f", "lavfi", "-i", f"color=s=64x48:r=25:d={seconds}", "-f", "lavfi", "-i", sound
    codec = "flac" if layout in LAYOUTS else "pcm_f32le"  # Matroska keeps no layout for PCM.
    run("ffmpeg", "-y", *inputs, "-c:a", codec, "film.mkv")
    return Path("film.mkv")


def tone(hertz: float, level: float = 0.1) -> str:
    return f"{level}*sin(2*PI*{hertz}*t)"


def play(
    path: Path,
    seconds: float,
    each_turn: Callable[[float], None] = lambda _: None,
    speed: float = 1.0,
    **settings: object,
) -> None:
    """As the window does. `each_turn` is given the movie time of the picture."""
    playlist, renderer = sources.find([path], whole_sequence=False), CpuRenderer()
    with Session(playlist, Look(), configured(PlayOptions(), settings)) as session:
        transport = session.player.transport
        transport.speed = speed
        while transport.seconds < seconds * speed:
            session.update(renderer)
            session.presented()
            each_turn(transport.seconds)
            time.sleep(0.004)


def decibels(samples: Any) -> float:
    return float(10 * np.log10(np.mean(np.square(samples)) + 1e-20))


def hertz(samples: Any) -> float:
    return float(np.argmax(np.abs(np.fft.rfft(samples))) * RATE / len(samples))


def loudness() -> Results:
    for layout, count in LAYOUTS.items():
        for what, heard in ("dialogue", {2}), ("all channels", set(range(count))):
            waves = [tone(300 + 100 * at, 0.1 * (at in heard)) for at in range(count)]
            path = film(*waves, layout=layout, seconds=3)
            with Recording() as recording:
                play(path, 2.2)
            ours = decibels(recording.steady())
            with Recording() as recording:  # Or else mpv leaves the mix to the server.
                run("mpv", "--no-config", "--vid=no", "--ao=pulse", "--audio-channels=stereo", path)
            theirs = decibels(recording.steady())
            yield f"{layout}, {what}: {ours:.1f} dB, mpv {theirs:.1f} dB", abs(ours - theirs) < 1


def clipping() -> Results:
    path = film(*[tone(200, 0.99)] * 8, layout="7.1", seconds=3)
    for volume in 100, 200:
        with Recording() as recording:
            play(path, 2.2, volume=volume)
        peak, power = np.abs(recording.samples()).max(), np.abs(np.fft.rfft(recording.steady().T))
        distortion = np.linalg.norm(power[0, 400::200]) / power[0, 200]
        text = f"7.1 at full scale and {volume}%: peak {peak:.3f}, distortion {distortion:.2%}"
        yield text, 0.8 < peak < 1 and distortion < 0.01


def order() -> Results:
    for layout, count in LAYOUTS.items():
        wanted = [300.0 + 100 * at for at in range(count)]
        path, sink = film(*map(tone, wanted), layout=layout, seconds=3), ["six", "eight"][count > 6]
        with Recording(sink, count) as recording:
            play(path, 2.2, audio_device=sink)
        power = np.abs(np.fft.rfft(recording.steady().T))[:, np.array(wanted, int)]
        leak = 20 * np.log10((power - np.diag(np.diag(power))).max() / np.diag(power).min() + 1e-9)
        yield f"{layout} on {count} channels: the worst leak is {leak:.0f} dB", leak < -40


def pitch() -> Results:
    path = film(tone(440), tone(440))
    for speed in 0.5, 0.75, 1.5, 2.0:
        with Recording() as recording:
            play(path, 2.2, speed=speed)
        heard = hertz(recording.steady()[:, 0])
        yield f"440 Hz at {speed}x: {heard:.0f} Hz", abs(heard - 440) <= 2


def night() -> Results:
    levels = []
    for level in 0.02, 0.63:
        with Recording() as recording:
            play(film(*[tone(440, level)] * 2, seconds=3), 2.2, night_sound=True)
        levels.append(decibels(recording.steady()))
    text = f"-37 and -7 dB come out as {levels[0]:.1f} and {levels[1]:.1f} dB"
    yield text, levels[0] > -33 and levels[1] < -11


def unplugging() -> Results:
    modules, marks = [plug_in("usb", 2)], []

    def change(seconds: float) -> None:
        if seconds > 1.5 and not marks:
            marks.append(default.seconds)
            run("pactl", "unload-module", modules.pop())
        elif seconds > 4 and not modules:
            modules.append(plug_in("usb", 2))

    with Recording() as default:
        play(film(tone(440), tone(440)), 9, change, audio_device="usb")
    run("pactl", "unload-module", modules.pop())
    heard = np.flatnonzero(np.abs(default.samples()[:, 0]) > 0.01) / RATE - marks[0]
    yield f"the default plays {heard[0]:.2f} s after the chosen one goes", -0.1 < heard[0] < 1
    yield f"it is left {heard[-1] - 2.5:.1f} s after the chosen one is back", 2.4 < heard[-1] < 6


def gaps() -> Results:
    hold, path = ctypes.PyDLL(None).usleep, film(tone(440), tone(440))  # It keeps the GIL.
    # A recording can shorten the sink's buffer. The last case shows that a gap would be found.
    for milliseconds, latency in (50, 5), (50, 200), (400, 5):
        holds: list[float] = []

        def busy(seconds: float, holds: list[float] = holds, length: int = milliseconds) -> None:
            if 1 + len(holds) * (length / 1000 + 0.163) < seconds:
                holds.append(seconds)
                hold(length * 1000)

        with Recording(latency=latency) as recording:
            play(path, 6, busy)
        left = recording.samples()[:, 0]
        heard = np.flatnonzero(np.abs(left) > 0.01)
        count = np.count_nonzero(np.diff(heard[RATE // 2 : -RATE // 2]) > RATE // 1000)
        text = f"{len(holds)} holds of the GIL for {milliseconds} ms: {count} gaps"
        yield text, bool(count) == (milliseconds > 50)


def sync() -> Results:
    path = film(*[f"{tone(1000, 0.5)}*lt(mod(t,1),0.2)*gte(t,2)"] * 2)
    for speed, delay in (1.0, 0.0), (1.0, 0.2), (0.5, 0.0), (2.0, 0.0):
        turns: list[tuple[float, float, float]] = []
        with Recording() as recording:

            def note(seconds: float, turns: Any = turns, recording: Any = recording) -> None:
                turns.append((seconds, recording.seconds, time.perf_counter()))

            play(path, 5.8 / speed, note, speed, audio_delay=delay)
        shown, recorded, now = np.array(turns).T
        began = np.percentile(now - recorded, 2)  # The file is never ahead of the sink.
        loud = np.flatnonzero(np.abs(recording.samples()[:, 0]) > 0.1) / RATE
        beeps = np.split(loud, np.flatnonzero(np.diff(loud) > 0.2) + 1)[:4]
        middles = began + np.array([each.mean() for each in beeps])
        times = 2.1 + np.arange(len(beeps)) + delay
        # Each turn is noted after its drawing, so the promptest nearby tells the clock best.
        due = [(now + (at - shown) / speed)[np.abs(shown - at) < 0.2].min() for at in times]
        late = (middles - due) * 1000
        text = f"at {speed}x with a delay of {delay} s, sound is {np.round(late)} ms late"
        yield text, len(late) == 4 and np.abs(late).max() <= 15


def jumps() -> Results:
    """The level tells the movie time."""
    starts, tails = range(2, 18, 2), []
    audio = AudioOutput(film("t/25", "t/25"))
    with Recording() as recording, contextlib.closing(audio):
        audio.play(1)
        time.sleep(1)
        for start in starts:
            audio.play(start)
            time.sleep(0.8)
            if start % 4 == 0:
                tails.append(audio.position() or 0)
                audio.pause()
                time.sleep(0.4)
    times = recording.samples()[:, 0] * 25
    times = times[1:][np.abs(np.diff(times)) < 2 / RATE]  # without the fades
    runs = [times[(start <= times) & (times < start + 1.5)] for start in starts]
    skipped = np.round(
        [(run.min() - start) * 1000 for run, start in zip(runs, starts, strict=True)]
    )
    yield f"a seek skips {skipped} ms, with its fade of 10", np.median(skipped) < 60
    late = np.round([(run.max() - at) * 1000 for run, at in zip(runs[1::2], tails, strict=True)])
    yield f"sound goes on for {late} ms after a pause", np.median(late) < 40


CHECKS = {
    each.__name__: each
    for each in (loudness, clipping, order, pitch, night, unplugging, gaps, sync, jumps)
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checks", nargs="*", help=", ".join(CHECKS))
    names, failures = parser.parse_args().checks or CHECKS, 0
    if unknown := set(names) - CHECKS.keys():
        parser.error(f"there is no check {unknown.pop()}")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder), server(Path(folder)):
        for name in names:
            for text, passes in CHECKS[name]():
                print(f"{'ok  ' if passes else 'FAIL'} {name}: {text}", flush=True)
                failures += not passes
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
