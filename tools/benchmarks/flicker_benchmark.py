"""Measure how steady each adaptation keeps the picture, beside libplacebo (mpv's renderer).

    python tools/benchmarks/flicker_benchmark.py FOLDER_OF_HDR_STILLS

libplacebo runs in imageio-ffmpeg's ffmpeg and needs Vulkan (Debian: mesa-vulkan-drivers).
"""

import argparse
import subprocess
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import imageio_ffmpeg
import numpy as np
from flicker_clips import TRIALS, Player, Region, Stills

import hdrplay
from hdrplay.base.arrays import Floats, Size
from hdrplay.colour.eotfs import PQ_PEAK, nits_to_pq
from hdrplay.tonemapping.adaptation import ADAPT

SIZE = (320, 180)
AVERAGE_NITS = 20  # for libplacebo, which takes absolute light; a lamp is then 4000 cd/m²
PEER = "libplacebo"


def play_hdrplay(frames: Sequence[Floats], patch: Region, **look: Any) -> Floats:
    images = hdrplay.render(frames, backend="cpu", **look)
    return np.array([255 * image[patch].mean(dtype=float) for image in images])


def play_libplacebo(frames: Sequence[Floats], patch: Region) -> Floats:
    """With its own default curve and peak detection, from PQ to sRGB."""
    height, width, _ = frames[0].shape
    signals = (nits_to_pq(np.minimum(frame * AVERAGE_NITS, PQ_PEAK)) for frame in frames)
    codes = b"".join(np.round(signal * 65535).astype("<u2").tobytes() for signal in signals)
    filters = (
        "setparams=color_trc=smpte2084:color_primaries=bt709,"
        "libplacebo=color_trc=iec61966-2-1:color_primaries=bt709:format=rgba"
    )
    command = [
        *(imageio_ffmpeg.get_ffmpeg_exe(), "-v", "error", "-init_hw_device", "vulkan"),
        *("-f", "rawvideo", "-pix_fmt", "rgb48le", "-s", f"{width}x{height}", "-r", "24"),
        *("-i", "-", "-vf", filters, "-f", "rawvideo", "-pix_fmt", "rgb24", "-"),
    ]
    done = subprocess.run(command, input=codes, capture_output=True)
    if done.returncode:
        cause = done.stderr.decode(errors="replace").partition("\n")[0]
        raise hdrplay.Error(f"{PEER} failed: {cause}; install Vulkan, or leave it out of --players")
    images = np.frombuffer(done.stdout, np.uint8).reshape(len(frames), height, width, 3)
    return np.array([image[patch].mean() for image in images])


def load_stills(folder: Path, size: Size) -> list[Stills]:
    """A set for each still, which cuts to the next."""
    stills = []
    for path in sorted([*folder.glob("*.exr"), *folder.glob("*.hdr")]):
        with hdrplay.open(path) as clip:
            stills.append(clip[0].rgb())
    if len(stills) < 2:
        raise hdrplay.Error(
            f"{folder}: a cut needs two stills; name a folder of .exr or .hdr files"
        )
    return [Stills.of(*pair, size) for pair in zip(stills, stills[1:] + stills[:1], strict=True)]


def print_table(every: Sequence[Stills], players: dict[str, Player]) -> None:
    """Markdown. A cell is the median over the stills, then the worst in brackets."""
    print(f"| Clip | {' | '.join(players)} |\n|---|{'---|' * len(players)}")
    for title, trial in TRIALS.items():
        scores = [[trial(stills, play) for stills in every] for play in players.values()]
        cells = (f"{round(np.median(each), 1):g} ({round(max(each), 1):g})" for each in scores)
        print(f"| {title} | {' | '.join(cells)} |", flush=True)


def main() -> None:
    names = (*ADAPT.words, PEER)
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("stills", type=Path, help="a folder of .exr or .hdr pictures")
    parser.add_argument("--operator", default="drago", help="hdrplay's operator (drago)")
    parser.add_argument("--players", nargs="+", choices=names, default=names, help="the columns")
    options = parser.parse_args()
    ours = partial(play_hdrplay, operator=options.operator)
    players: dict[str, Player] = {
        name: play_libplacebo if name == PEER else partial(ours, adapt=name)
        for name in options.players
    }
    try:
        print_table(load_stills(options.stills, SIZE), players)
    except hdrplay.Error as error:
        sys.exit(f"{parser.prog}: {error}")


if __name__ == "__main__":
    main()
