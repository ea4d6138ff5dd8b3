"""Measures how opening a sequence scales with its length.

    python tools/benchmarks/listing_benchmark.py [--frames 100000] [--rounds 5]

It times folders of that many frames and of a tenth as many, in turn, and prints the medians.
The first picture is timed from outside: a new process, until frame 1 has been exported and it ends.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from hdrplay import sources
from hdrplay.model.input_options import InputOptions
from hdrplay.writers import images

WIDTH, HEIGHT = 640, 360
LINKS = 1000  # to one file; NTFS allows 1,024


def fill(folder: Path, count: int) -> Path:
    """A sequence of hard links, so that it needs little disk."""
    light = np.geomspace(0.01, 100, WIDTH * HEIGHT * 3).reshape(HEIGHT, WIDTH, 3)
    data = images.encode(light.astype(np.float16), ".exr")
    folder.mkdir()
    paths = [folder / f"shot.{number:06d}.exr" for number in range(1, count + 1)]
    for index, path in enumerate(paths):
        if index % LINKS:
            path.hardlink_to(paths[index - 1])
        else:
            path.write_bytes(data)
    os.utime(folder, (0, 0))  # as if the render had ended long ago
    return folder


def seconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def measure(folder: Path) -> dict[str, float]:
    scratch = folder.parent
    command = [sys.executable, "-m", "hdrplay", "export", str(folder), "--frames", "1-1"]
    command += ["-o", str(scratch / "first.png")]
    (scratch / "first.png").unlink(missing_ok=True)
    environment = os.environ | {"HDRPLAY_CACHE_DIR": str(scratch / "cache")}
    clip = sources.open_one([folder], InputOptions())
    return {
        "listing_s": seconds(lambda: sources.find([folder], whole_sequence=True)),
        "check_for_new_frames_s": seconds(clip.relisted),
        "first_picture_s": seconds(
            lambda: subprocess.run(command, env=environment, check=True, capture_output=True)
        ),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=100_000)
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    counts = options.frames // 10, options.frames

    with tempfile.TemporaryDirectory() as scratch:
        folders = [fill(Path(scratch, str(count)), count) for count in counts]
        measure(folders[0])  # The first run may compile.
        rounds = [[measure(folder) for folder in folders] for _ in range(options.rounds)]
    short, long = (
        {"frames": count} | {name: statistics.median(run[name] for run in runs) for name in runs[0]}
        for count, runs in zip(counts, zip(*rounds, strict=True), strict=True)
    )
    growth = long["listing_s"] / short["listing_s"]
    print(json.dumps({"results": [short, long], "listing_growth": growth}, indent=2))


if __name__ == "__main__":
    main()
