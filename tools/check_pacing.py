"""Plays clips under headless Weston, and counts the frames held for the wrong number of refreshes.

    python tools/check_pacing.py [--root FOLDER] [--seconds N]

It needs Weston 16, as check_hdr_window.py does, and an idle machine. The count beside --report's
comes from the compositor's own messages. Drawing is made to take 5 to 9 ms.
"""

import argparse
import contextlib
import itertools
import json
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

import numpy as np
from check_hdr_window import Weston

HERTZ = (60, 120)
RATES = ("24000/1001", "25", "30000/1001", "60000/1001")
SETTLING = 20  # frames at the start, which are left out
PRESENTED = re.compile(r"wp_presentation_feedback[@#]\d+\.presented\((\d+), (\d+), (\d+),")
PLAYER = """
import random, sys, time
from hdrplay.cli.main import main
from hdrplay.playback.engine.clock import Clock
from hdrplay.renderers.window import WindowRenderer

def slow_draw(*arguments, draw=WindowRenderer.draw):
    until = time.perf_counter() + random.uniform(0.005, 0.009)
    draw(*arguments)
    time.sleep(max(until - time.perf_counter(), 0))

WindowRenderer.draw = slow_draw
if sys.argv[1] == "when due":
    Clock._slot = lambda *_: None
sys.exit(main(sys.argv[2:]))
"""


class TimedWeston(Weston):
    @contextlib.contextmanager
    def refreshing(self, hertz: int) -> Iterator[None]:
        """It draws nothing, so that only its timing counts."""
        socket = self.environment["WAYLAND_DISPLAY"]
        flags = ["--backend=headless", "--renderer=noop", f"--refresh-rate={hertz * 1000}"]
        tiling = (self._root or Path("/")) / "usr/libexec/shell.lua"  # It shows both clients.
        (config := self.folder / "weston.ini").write_text(f"[shell]\nlua-script={tiling}\n")
        flags += ["--shell=lua-shell.so", "--width=128", "--height=72"]
        flags += [f"--config={config}", "--fake-seat", f"--socket={socket}"]
        with contextlib.ExitStack() as stack:
            stack.callback((server := stack.enter_context(self._start("weston", *flags))).terminate)
            while not (self.folder / socket).exists():
                if server.poll() is not None:
                    sys.exit("Weston did not start; this needs version 16 or later")
                time.sleep(0.1)
            # Left idle, a headless output stops refreshing, and starts again at any phase.
            stack.callback(stack.enter_context(self._start("weston-simple-shm")).terminate)
            yield


def write_frames(folder: Path, count: int) -> None:
    folder.mkdir()
    for number in range(count):
        light = np.full((36, 64, 3), 1 + number % 2, "<f4")
        (folder / f"{number:05}.pfm").write_bytes(b"PF\n64 36\n-1.0\n" + light.tobytes())


def wrong_share(times: list[float], fps: Fraction, hertz: int) -> float:
    """Breaks in the cadence, such as 3:2, beyond the slips that the two rates call for."""
    ratio, refreshes = hertz / fps, np.cumsum(np.rint(np.diff(times) * hertz))
    total, frames = ratio.limit_denominator(5).as_integer_ratio()
    breaks = np.abs(refreshes[frames:] - refreshes[:-frames] - total).mean()
    return max(float(breaks - abs(ratio * frames - total)), 0)


def play(weston: Weston, way: str, rate: str, hertz: int, seconds: float) -> str:
    last, report = round(seconds * Fraction(rate)), weston.folder / "report.json"
    words = [str(weston.folder / "clip"), "--fps", rate, "--frames", f"0-{last}", "--once"]
    words += ["--no-ui", "--backend", "gl", "--report", str(report)]
    environment = weston.environment | {"WAYLAND_DEBUG": "client"}
    command = [sys.executable, "-c", PLAYER, way, *words]
    done = subprocess.run(command, env=environment, stderr=subprocess.PIPE, text=True)
    if done.returncode:
        sys.exit(done.stderr[-2000:])
    times = [int(low) + int(nano) / 1e9 for _, low, nano in PRESENTED.findall(done.stderr)]
    share, counts = (
        wrong_share(times[SETTLING:], Fraction(rate), hertz),
        json.loads(report.read_text()),
    )
    return f"drawn {way} {share:5.1%} (reported {counts.get('frames_mistimed')} of {last})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--root", type=lambda name: Path(name).absolute(), metavar="FOLDER")
    parser.add_argument("--seconds", type=float, default=20, help="of each run")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        weston = TimedWeston(arguments.root, Path(folder), 0)
        write_frames(Path(folder, "clip"), round(arguments.seconds * 60) + 1)
        for hertz, rate in itertools.product(HERTZ, RATES):
            with weston.refreshing(hertz):
                results = [
                    play(weston, way, rate, hertz, arguments.seconds)
                    for way in ("early", "when due")
                ]
            print(
                f"{float(Fraction(rate)):6.3f} fps on {hertz:3} Hz:", "; ".join(results), flush=True
            )


if __name__ == "__main__":
    main()
