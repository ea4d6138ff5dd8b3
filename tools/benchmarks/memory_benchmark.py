"""Peak memory against clip length, and a long loop in a real window that looks for leaks.

    python tools/benchmarks/memory_benchmark.py STILL.exr [--minutes 10] [--backend gl]

It needs Linux and Xvfb.
"""

import argparse
import ctypes
import os
import random
import sys
import tempfile
import time
from pathlib import Path

import footage
import glfw
from running import cost, virtual_screen

from hdrplay import sources
from hdrplay.playback.actions import ACTIONS
from hdrplay.playback.session.session import Session
from hdrplay.settings.playing import PlayOptions
from hdrplay.tonemapping.look import Look
from hdrplay.ui.event_loop import WindowOptions, open_event_loop

CACHE_MB = 512
LENGTHS = 60, 600
_PRESSED = """
    exposure_up exposure_down bias_up bias_down operator_next operator_previous adapt_next metering
    reset reverse second_back second_forward first_frame last_frame histogram settings compare
    false_colour zoom_in fit source_next
""".split()  # noqa: SIM905
_GL_KINDS = ("Texture", "Buffer", "Framebuffer", "Program", "VertexArray")


def peak_megabytes(source: Path, backend: str, display: str) -> float:
    """Of a window that plays every frame once, and keeps its cache as full as it may."""
    flags = "--once", "--fps=10", f"--cache={CACHE_MB}M", f"--backend={backend}", "--size=1280x720"
    used = cost([sys.executable, "-m", "hdrplay", str(source), *flags], display)
    return used.megabytes * 1e6 / 2**20  # in the unit of --cache


def gl_objects() -> int:
    """Asks the driver, which numbers each kind from 1."""
    kinds = (glfw.get_proc_address(f"glIs{kind}") for kind in _GL_KINDS)
    tests = map(ctypes.CFUNCTYPE(ctypes.c_bool, ctypes.c_uint), kinds)
    return sum(exists(name) for exists in tests for name in range(1, 20_000))


def soak(source: Path, backend: str, minutes: int) -> None:
    playlist = sources.find([source], whole_sequence=True) * 2
    options = PlayOptions(cache_bytes=CACHE_MB * 2**20, size=(1280, 720), backend=backend)
    chance = random.Random(1)
    with (
        Session(playlist, Look(), options) as session,
        open_event_loop(session, WindowOptions()) as window,
    ):
        print("minute  most MB  most threads  GL objects")
        for minute in range(1, minutes + 1):
            end, most_memory, most_threads = time.monotonic() + 60, 0, 0
            while time.monotonic() < end:
                window.controller.run(ACTIONS[chance.choice(_PRESSED)].command)
                next_press = time.monotonic() + chance.uniform(0.05, 0.6)
                while time.monotonic() < next_press:
                    window.turn()
                lines = Path("/proc/self/status").read_text().splitlines()
                status = {
                    name: value for name, value, *_ in (f"{each} 0".split() for each in lines)
                }
                most_memory = max(most_memory, int(status["VmRSS:"]) // 1024)
                most_threads = max(most_threads, int(status["Threads:"]))
            print(f"{minute:6}{most_memory:9}{most_threads:14}{gl_objects():12}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("still", type=Path, help="an HDR picture to pan across")
    parser.add_argument("--minutes", type=int, default=10)
    parser.add_argument("--backend", default="gl")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, virtual_screen() as display:
        os.environ.update(DISPLAY=display, HDRPLAY_CACHE_DIR=folder, HDRPLAY_CONFIG_DIR=folder)
        clips = [
            footage.sequence(arguments.still, Path(folder, str(count)), ".exr", count, footage.SIZE)
            for count in LENGTHS
        ]
        for count, clip in zip(LENGTHS, clips, strict=True):
            peak = peak_megabytes(clip, arguments.backend, display)
            print(f"{count} frames: {peak:.0f} MB at most, with a cache of {CACHE_MB} MB")
        soak(clips[0], arguments.backend, arguments.minutes)


if __name__ == "__main__":
    main()
