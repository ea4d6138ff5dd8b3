"""What a frame costs the CPU on a machine with a GPU, beside mpv. Needs Mesa, Xvfb and mpv.

    python tools/benchmarks/frame_cost_benchmark.py STILL.exr HDR10.mp4 [--rounds 3] [--only TEXT]
        [--scaler smooth]

Mesa's no-op driver takes every call and draws nothing, so drawing is free, as it nearly is on a
GPU. The streams are light, since a heavy one would hide a player's own cost behind the decoder's.
Each figure is a long run less a short one, and the sides take turns. The window is given the
sharp scaler, which it would choose on a GPU.
"""

import argparse
import functools
import shutil
import statistics
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import footage
from peer_benchmark import Command, Source, hdrplay, mpv
from running import cost, virtual_screen

_EXPORT = """
import sys
from hdrplay.cli.main import start
from hdrplay.writers.video.encoder import VideoEncoder
assert VideoEncoder._encode
VideoEncoder._encode = lambda self, picture: []
sys.exit(start())
"""


class Contest(NamedTuple):
    name: str
    kind: str  # of footage
    frames: tuple[int, int]  # short and long
    ours: Command
    peer: Command


class Figures(NamedTuple):
    fps: float
    milliseconds: float  # of CPU, for a frame
    megabytes: float


def export(backend: str) -> Command:
    """With the encoder left out."""
    flags = "-o", "out.mp4", f"--backend={backend}"
    return lambda source: [sys.executable, "-c", _EXPORT, "export", str(source), *flags]


def contests(scaler: str) -> list[Contest]:
    window = hdrplay("--backend=gl", "--no-ui", "--mute", f"--scaler={scaler}")
    on_gl, on_cpu = export("gl"), export("cpu")
    return [
        Contest("4K HLG HEVC, beside mpv", "uhd", (56, 392), window, mpv),
        Contest("1080p HDR10 HEVC, beside mpv", "light", (56, 1120), window, mpv),
        Contest("1080p half ZIP EXR, beside mpv", "half", (40, 200), window, mpv),
        Contest("4K export, beside the CPU back end", "uhd", (56, 168), on_gl, on_cpu),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("still", type=Path, help="an HDR picture to pan across")
    parser.add_argument("video", type=Path, help="1080p HEVC HDR10 footage")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", default="", help="run the rows that hold this text")
    parser.add_argument("--scaler", default="sharp", help="the window's")
    parser.add_argument("--keep", type=Path, help="a folder that keeps the footage between runs")
    arguments = parser.parse_args()
    if lacking := [name for name in ("Xvfb", "mpv") if not shutil.which(name)]:
        sys.exit(f"install {' and '.join(lacking)} first")
    with tempfile.TemporaryDirectory() as temporary, virtual_screen() as display:
        folder = (arguments.keep or Path(temporary)).absolute()
        source = functools.partial(footage.of_kind, arguments.still, arguments.video, folder)
        print("| Work | fps, each | Ratio | CPU ms a frame, each | Ratio | Peak MB, each |")
        print("|---" * 6 + "|")
        for each in contests(arguments.scaler):
            if arguments.only in each.name:
                print(_row(each, source, display, arguments.rounds), flush=True)


def _row(contest: Contest, source: Source, display: str, rounds: int) -> str:
    clips = [source(contest.kind, count) for count in contest.frames]
    frames = contest.frames[1] - contest.frames[0]

    def measure(command: Command) -> Figures:
        short, long = (cost(_undrawn(command(clip)), display) for clip in clips)
        spent = long.processor_seconds - short.processor_seconds
        return Figures(
            frames / (long.seconds - short.seconds), 1e3 * spent / frames, long.megabytes
        )

    for command in contest.ours, contest.peer:
        cost(_undrawn(command(clips[0])), display)  # It may compile.
    turns = [(measure(contest.ours), measure(contest.peer)) for _ in range(rounds)]
    ours, peer = (
        Figures(*map(statistics.median, zip(*side, strict=True)))
        for side in zip(*turns, strict=True)
    )
    return (
        f"| {contest.name} | {ours.fps:.0f}, {peer.fps:.0f} "
        f"| {_spread([a.fps / b.fps for a, b in turns])} "
        f"| {ours.milliseconds:.1f}, {peer.milliseconds:.1f} "
        f"| {_spread([a.milliseconds / b.milliseconds for a, b in turns])} "
        f"| {ours.megabytes:.0f}, {peer.megabytes:.0f} |"
    )


def _undrawn(command: list[str]) -> list[str]:
    return ["env", "GALLIUM_NOOP=true", *command]


def _spread(ratios: list[float]) -> str:
    return f"{statistics.median(ratios):.2f}× ({min(ratios):.2f} to {max(ratios):.2f})"


if __name__ == "__main__":
    main()
