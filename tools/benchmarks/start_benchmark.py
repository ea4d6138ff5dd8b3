"""Seconds from the command to the first picture in a 1280×720 window, and to `--help`.

    python tools/benchmarks/start_benchmark.py SOURCE [FLAGS ...]

Importing NumPy is timed in turn with them, as a gauge of the machine.
"""

import os
import statistics
import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

from running import cost
from window_benchmark import open_rig

ROUNDS = 7


def first_picture(arguments: list[str]) -> float:
    """With a new screen, and no statistics kept from an earlier run."""
    with open_rig() as rig:
        started = time.perf_counter()
        with rig.playing(*arguments):
            return time.perf_counter() - started


def first_and_warm(arguments: list[str]) -> str:
    """A first start has no compiled kernels or shaders, as after an install."""
    cost([sys.executable, "-m", "hdrplay", *arguments, "--headless", "--once"])  # It may compile.
    rounds = []
    for _ in range(ROUNDS):
        with tempfile.TemporaryDirectory() as empty:
            caches = {"NUMBA_CACHE_DIR": empty, "MESA_SHADER_CACHE_DIR": empty}
            with mock.patch.dict(os.environ, caches):
                first = first_picture(arguments)
        rounds.append((first, first_picture(arguments)))
    first, warm = map(statistics.median, zip(*rounds, strict=True))
    return f"{first:.2f} s, which is {first / warm:.1f} times a warm start's {warm:.2f} s"


def main() -> None:
    if sys.argv[1:] in ([], ["-h"], ["--help"]):
        print(__doc__)
        return
    arguments = [str(Path(sys.argv[1]).absolute()), *sys.argv[2:]]
    work = {
        "first picture": lambda: first_picture(arguments),
        "--help": lambda: cost([sys.executable, "-m", "hdrplay", "--help"]).seconds,
        "import numpy": lambda: cost([sys.executable, "-c", "import numpy"]).seconds,
    }
    print(f"first start: {first_and_warm(arguments)}")
    rounds = [[measure() for measure in work.values()] for _ in range(ROUNDS + 1)][1:]
    for name, times in zip(work, zip(*rounds, strict=True), strict=True):
        print(f"{name}: {statistics.median(times):.2f} s ({min(times):.2f} to {max(times):.2f})")


if __name__ == "__main__":
    main()
