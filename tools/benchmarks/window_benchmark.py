"""Measures the window from outside, at 1280×720 on a virtual screen. It needs Xvfb and xdotool.

    python tools/benchmarks/window_benchmark.py [--backend gl|cpu] [--trials 300] [--seconds 20]

Latency runs from handing xdotool the input to the new picture being in the X server's memory.
"""

import argparse
import contextlib
import json
import os
import random
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PIL import Image

from hdrplay import sources
from hdrplay.model.frame import Float, Frame
from hdrplay.model.input_options import InputOptions
from hdrplay.sources.images import radiance

WIDTH, HEIGHT = 1280, 720
FRAMES = 24
TIMELINE_Y = HEIGHT - 68
TURN_SECONDS = 0.25
PATIENCE = 60  # seconds


class Rig:
    """A virtual screen that the window fills, with a keyboard and a mouse."""

    def __init__(self, folder: Path, display: str, xdotool: "subprocess.Popen[str]") -> None:
        self.folder, self.display, self._xdotool = folder, display, xdotool
        memory = np.memmap(folder / "Xvfb_screen0", np.uint8, "r")
        self._pixels = memory[-WIDTH * HEIGHT * 4 :].reshape(HEIGHT, WIDTH, 4)

    def send(self, command: str) -> None:
        print(command, file=self._xdotool.stdin, flush=True)

    def glimpse(self) -> bytes:
        """A column of the picture that no control covers."""
        return self._pixels[100:600, WIDTH // 2, :3].tobytes()

    def settled_glimpse(self) -> bytes:
        before = b""
        while (now := self.glimpse()) != before:
            before = now
            time.sleep(1)
        return now

    @contextlib.contextmanager
    def playing(self, *arguments: str) -> Iterator[int]:
        """Yields hdrplay's process id, once its picture shows."""
        private = {f"HDRPLAY_{kind}_DIR": str(self.folder / kind) for kind in ("CONFIG", "CACHE")}
        command = [sys.executable, "-m", "hdrplay", f"--size={WIDTH}x{HEIGHT}", *arguments]
        environment = os.environ | private | {"DISPLAY": self.display, "XDG_SESSION_TYPE": "x11"}
        with subprocess.Popen(command, cwd=self.folder, env=environment) as process:
            try:
                while not any(self.glimpse()):
                    if process.poll() is not None:
                        sys.exit("hdrplay ended before it showed a picture")
                    time.sleep(0.01)
                yield process.pid
            finally:
                process.terminate()
                process.send_signal(signal.SIGCONT)
        self.settled_glimpse()


@contextlib.contextmanager
def open_rig() -> Iterator[Rig]:
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        screen = ["-screen", "0", f"{WIDTH}x{HEIGHT}x24", "-fbdir", str(folder)]
        server = stack.enter_context(
            subprocess.Popen(
                ["Xvfb", "-displayfd", "1", "-noreset", "-nocursor", *screen],
                stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True,
            )
        )  # fmt: skip
        stack.callback(server.terminate)
        assert server.stdout
        display = f":{server.stdout.readline().strip()}"
        xdotool = subprocess.Popen(
            ["xdotool", "-"],
            stdin=subprocess.PIPE,
            text=True,
            env=os.environ | {"DISPLAY": display},
        )
        yield Rig(folder, display, stack.enter_context(xdotool))


def write_clips(folder: Path) -> None:
    """RGBE frames of the demo in `moving`, and one of them over and over in `steady`."""
    for name in ("moving", "steady"):
        (folder / name).mkdir()
    with sources.demo().open(InputOptions()) as demo:
        for number in range(FRAMES):
            channels = np.moveaxis(demo[number * len(demo) // FRAMES].rgb(), -1, 0)
            enlarged = [Image.fromarray(each).resize((WIDTH, HEIGHT)) for each in channels]
            data = radiance.encode(Frame(Float(np.dstack([np.asarray(each) for each in enlarged]))))
            (folder / "moving" / f"{number:04}.hdr").write_bytes(data)
            shutil.copy(folder / "moving" / "0000.hdr", folder / "steady" / f"{number:04}.hdr")


def latencies(rig: Rig, inputs: tuple[str, str], trials: int) -> list[float]:
    """Milliseconds for each of two inputs in turn to bring its picture to the screen."""
    pictures = []
    for command in inputs:
        rig.send(command)
        pictures.append(rig.settled_glimpse())
    if pictures[0] == pictures[1]:
        sys.exit(f"{inputs} did not change the picture")
    found, chance = [], random.Random(0)
    for trial in range(trials):
        time.sleep(chance.uniform(0.03, 0.08))  # out of step with the frame rate
        start = time.perf_counter()
        rig.send(inputs[trial % 2])
        while rig.glimpse() != pictures[trial % 2]:
            if time.perf_counter() - start > PATIENCE:
                sys.exit(f"{inputs[trial % 2]!r} never reached the screen")
            time.sleep(0.0005)
        found.append(1000 * (time.perf_counter() - start))
    return found


def print_latencies(rig: Rig, flags: list[str], trials: int) -> None:
    def report(name: str, inputs: tuple[str, str]) -> None:
        median, tail = np.percentile(latencies(rig, inputs, trials), [50, 99])
        print(f"{name:<28}median {median:.1f} ms, 99th percentile {tail:.1f} ms")

    keys = ("key --delay 0 e", "key --delay 0 E")
    with rig.playing("steady", *flags):
        report("key press, playing", keys)
    with rig.playing("moving", "--paused", *flags):
        report("key press, paused", keys)
        rig.send(f"mousemove 900 {TIMELINE_Y} mousedown 1")
        report(
            "scrub to a cached frame",
            (f"mousemove 300 {TIMELINE_Y}", f"mousemove 900 {TIMELINE_Y}"),
        )
        rig.send("mouseup 1")


def print_cost_of_controls(rigs: tuple[Rig, Rig], flags: list[str], seconds: float) -> None:
    """Two windows take short turns at running, so that the machine's drift falls on both."""
    common = [str(rigs[0].folder / "moving"), "--untimed", "--report=report.json", *flags]
    with contextlib.ExitStack() as stack:
        pids = []
        for rig, own in zip(rigs, (["--no-ui"], []), strict=True):
            pids.append(stack.enter_context(rig.playing(*common, *own)))
            os.kill(pids[-1], signal.SIGSTOP)
            # A pointer that rests on the bar, between its buttons, keeps the controls from fading.
            rig.send(f"mousemove 700 {HEIGHT - 40}")
        turns = max(round(seconds / TURN_SECONDS), 1)
        for pid in pids * turns:
            os.kill(pid, signal.SIGCONT)
            time.sleep(TURN_SECONDS)
            os.kill(pid, signal.SIGSTOP)
    bare, dressed = (
        json.loads((rig.folder / "report.json").read_text())["frames_shown"] / turns / TURN_SECONDS
        for rig in rigs
    )
    rates = f"{bare:.0f} fps without, {dressed:.0f} with"
    print(f"{'bar and readout':<28}{1 - dressed / bare:.1%} of the frame rate ({rates})")


def processor_seconds(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def print_paused_load(rig: Rig, flags: list[str], seconds: float) -> None:
    with rig.playing("moving", "--paused", *flags) as pid:
        time.sleep(5)  # for the cache to fill
        before = processor_seconds(pid)
        time.sleep(seconds)
        print(f"{'paused':<28}{(processor_seconds(pid) - before) / seconds:.1%} of a core")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--backend", default="auto")
    parser.add_argument("--trials", type=int, default=300, help="inputs for each latency")
    parser.add_argument("--seconds", type=float, default=20, help="for each rate")
    arguments = parser.parse_args()
    if lacking := [name for name in ("Xvfb", "xdotool") if not shutil.which(name)]:
        sys.exit(f"install {' and '.join(lacking)} first")
    flags = [f"--backend={arguments.backend}"]
    with open_rig() as rig, open_rig() as second:
        write_clips(rig.folder)
        print_latencies(rig, flags, arguments.trials)
        print_cost_of_controls((rig, second), flags, arguments.seconds)
        print_paused_load(rig, flags, arguments.seconds)


if __name__ == "__main__":
    main()
