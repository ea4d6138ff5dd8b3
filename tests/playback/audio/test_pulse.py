"""Playing through a PulseAudio server of the test's own, heard at its null sink."""

import contextlib
import os
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import pytest

from hdrplay.playback.audio.output import AudioOutput
from hdrplay.playback.audio.pulse import PulseDevice

SPEAKERS = "front-left,front-right,front-center,lfe,rear-left,rear-right"
FORM = "format=float32le", "rate=48000", "channels=6"


def until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


@contextlib.contextmanager
def running(*command, **keywords):
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, **keywords) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.fixture
def heard(program, monkeypatch):
    """Gives all that the server's one sink, of six channels, has played."""
    with contextlib.ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())  # A socket's path is short.
        socket, recording = Path(folder, "socket"), Path(folder, "heard")
        for name in "HOME", "XDG_CONFIG_HOME", "XDG_RUNTIME_DIR", "PULSE_RUNTIME_PATH":
            monkeypatch.setenv(name, folder)
        monkeypatch.setenv("PULSE_SERVER", f"unix:{socket}")
        no_bus = {f"DBUS_{each}_BUS_ADDRESS": "disabled:" for each in ("SESSION", "SYSTEM")}
        sink = f"module-null-sink {' '.join(FORM)} channel_map={SPEAKERS} norewinds=1"
        protocol = f"module-native-protocol-unix socket={socket} auth-anonymous=1"
        server = program("pulseaudio"), "-n", "--exit-idle-time=-1", "-L", sink, "-L", protocol
        stack.enter_context(running(*server, env=os.environ | no_bus))
        until(socket.exists)
        form = *(f"--{each}" for each in FORM), f"--channel-map={SPEAKERS}", "--latency-msec=10"
        file = stack.enter_context(recording.open("wb"))
        stack.enter_context(running(program("parec"), "-dnull.monitor", *form, stdout=file))
        until(lambda: recording.stat().st_size)
        yield lambda: np.fromfile(recording, "6f4", recording.stat().st_size // 24)


def test_each_channel_reaches_its_speaker_through_seeks_and_a_pause(ffmpeg, tmp_path, heard):
    """The first channel's level is the time over 100, and the others' tell them apart."""
    waves = "aevalsrc=t/100|-0.1|-0.2|-0.3|-0.4|-0.5:c=5.1:d=90:s=2000"
    ffmpeg("-f", "lavfi", "-i", waves, "-c:a", "pcm_f32le", path := tmp_path / "a.wav")
    with contextlib.closing(AudioOutput(path)) as audio:

        def is_playing(start):
            last, at = heard()[-1], audio.position()
            is_there = at and start < at < start + 35 and abs(last[0] * 100 - at) < 0.2
            return is_there and np.allclose(last[1:], np.arange(1, 6) / -10, atol=0.01)

        for start, pauses in (50, False), (5, True), (45, False):
            audio.play(start)
            until(lambda start=start: is_playing(start))
            if pauses:
                audio.pause()
                until(lambda: not heard()[-4800:].any())


def test_a_flush_drops_what_has_not_been_heard(heard, program):
    given = set()

    def steady(level):
        count = yield b""
        while True:
            given.add(level)
            count = yield np.full((count, 6), level, np.float32).tobytes()

    with contextlib.closing(PulseDevice(None, 6)) as device:
        subprocess.run([program("pactl"), "suspend-sink", "null", "1"], check=True)
        for level in 0.5, 0.25:
            device.flush()
            next(callback := steady(level))
            device.start(callback)
            until(lambda level=level: level in given)
        subprocess.run([program("pactl"), "suspend-sink", "null", "0"], check=True)
        until(lambda: heard().any())
    assert heard().max() == 0.25
