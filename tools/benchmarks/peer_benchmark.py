"""hdrplay beside mpv, ffmpeg, OpenCV and pfstools, at 1080p from disk.

    python tools/benchmarks/peer_benchmark.py STILL.exr HDR10.mp4 [--rounds 3] [--only TEXT]

Each side plays a short and a long clip. Its rate is the difference in frames over the difference
in wall time, which leaves out start-up. The sides take turns, so that both meet the same machine.
It needs Xvfb, mpv, pfstools, pfstmo and opencv-python-headless.
"""

import argparse
import contextlib
import importlib.util
import os
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import footage
import imageio_ffmpeg

Command = Callable[[Path], list[str]]

_OPENCV = """
import cv2, pathlib, sys
drago = cv2.createTonemapDrago(2.2, 1.0, 0.85)
for path in sorted(pathlib.Path(sys.argv[1]).iterdir()):
    cv2.convertScaleAbs(drago.process(cv2.imread(str(path), cv2.IMREAD_UNCHANGED)), alpha=255)
"""
_FFMPEG_FRAMES = (
    "setparams=color_trc=linear:color_primaries=bt709:colorspace=gbr:range=pc,format=gbrpf32le,"
    "tonemap=reinhard:peak=100:desat=0,zscale=t=iec61966-2-1,format=gbrp"
)
_FFMPEG_VIDEO = (
    "zscale=t=linear:npl=100,format=gbrpf32le,zscale=p=bt709,tonemap=reinhard:desat=0,"
    "zscale=t=bt709:m=bt709:r=tv,format=yuv420p"
)


def hdrplay(*flags: str) -> Command:
    every_frame = "--untimed", "--once", "--size", "1920x1080"
    return lambda source: [sys.executable, "-m", "hdrplay", str(source), *every_frame, *flags]


def mpv(source: Path) -> list[str]:
    return [
        "mpv", "--no-config", "--really-quiet", "--vo=gpu", "--gpu-sw=yes", "--gpu-context=x11egl",
        "--untimed", "--framedrop=no", "--opengl-swapinterval=0", "--geometry=1920x1080",
        "--tone-mapping=reinhard", f"mf://{source}/*.exr" if source.is_dir() else str(source),
    ]  # fmt: skip


def ffmpeg(source: Path) -> list[str]:
    filters = _FFMPEG_FRAMES if source.is_dir() else _FFMPEG_VIDEO
    name = source / f"f.%04d{next(source.iterdir()).suffix}" if source.is_dir() else source
    program = imageio_ffmpeg.get_ffmpeg_exe()
    return [program, "-v", "error", "-i", str(name), "-vf", filters, "-f", "null", "-"]


def opencv(source: Path) -> list[str]:
    return [sys.executable, "-c", _OPENCV, str(source)]


def pfstools(source: Path) -> list[str]:
    frames = shlex.quote(f"{source}/f.%04d.hdr")
    reader = f"pfsinrgbe {frames} --frames 1:{len(list(source.iterdir()))}"
    return [
        "bash",
        "-o",
        "pipefail",
        "-c",
        f"{reader} | pfstmo_drago03 | pfsgamma -g 2.2 >/dev/null",
    ]


@dataclass(frozen=True)
class Contest:
    name: str
    suffix: str
    ours: Command
    peer: Command
    peer_frames: tuple[int, int] = (40, 160)  # short and long
    our_frames: tuple[int, int] = (40, 160)


_OFF_SCREEN = hdrplay("--headless", "--backend", "cpu")
_BT2390 = hdrplay("--headless", "--backend", "cpu", "--operator", "bt2390")
CONTESTS = (
    Contest("RGBE, cpu, headless", ".hdr", _OFF_SCREEN, ffmpeg, our_frames=(40, 400)),
    Contest("EXR, cpu, headless", ".exr", _OFF_SCREEN, ffmpeg),
    Contest("HDR10, bt2390, cpu, headless", ".mp4", _BT2390, ffmpeg, (56, 280), (56, 280)),
    Contest("EXR, gl, window", ".exr", hdrplay("--backend", "gl"), mpv),
    Contest("EXR, auto, window", ".exr", hdrplay(), mpv),
    Contest("HDR10, gl, window", ".mp4", hdrplay("--backend", "gl"), mpv, (28, 84), (56, 280)),
    Contest("HDR10, auto, window", ".mp4", hdrplay(), mpv, (28, 84), (56, 280)),
    Contest("RGBE, cpu, headless", ".hdr", _OFF_SCREEN, opencv, (4, 40), (40, 400)),
    Contest("RGBE, cpu, headless", ".hdr", _OFF_SCREEN, pfstools, (4, 16), (40, 400)),
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("still", type=Path, help="an HDR picture to pan across")
    parser.add_argument("video", type=Path, help="1080p HEVC HDR10 footage")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", default="", help="run the rows that hold this text")
    parser.add_argument("--keep", type=Path, help="a folder that keeps the footage between runs")
    arguments = parser.parse_args()
    lacking = [name for name in ("Xvfb", "mpv", "pfstmo_drago03") if not shutil.which(name)]
    if lacking := lacking + ["cv2"] * (importlib.util.find_spec("cv2") is None):
        sys.exit(f"install {', '.join(lacking)} first; see --help")
    with tempfile.TemporaryDirectory() as temporary, virtual_screen() as display:

        def source(suffix: str, count: int) -> Path:
            path = (arguments.keep or Path(temporary)) / f"{count}{suffix}"
            if suffix == ".mp4":
                return footage.video(arguments.video, path, count)
            folder = path.with_name(f"{suffix[1:]}{count}")
            return footage.sequence(arguments.still, folder, suffix, count, footage.SIZE)

        def rate(command: Command, suffix: str, counts: tuple[int, int]) -> float:
            short, long = (seconds(command(source(suffix, count)), display) for count in counts)
            return (counts[1] - counts[0]) / (long - short)

        print(
            "| Work | Peer | hdrplay, fps | Peer, fps | Ratio | Spread |\n|---|---|---|---|---|---|"
        )
        for each in CONTESTS:
            if arguments.only not in f"{each.name} {each.peer.__name__}":
                continue
            seconds(each.ours(source(each.suffix, each.our_frames[0])), display)  # It may compile.
            rounds = [
                (
                    rate(each.ours, each.suffix, each.our_frames),
                    rate(each.peer, each.suffix, each.peer_frames),
                )
                for _ in range(arguments.rounds)
            ]
            ours, theirs = map(statistics.median, zip(*rounds, strict=True))
            ratios = sorted(a / b for a, b in rounds)
            print(
                f"| {each.name} | {each.peer.__name__} | {ours:.1f} | {theirs:.1f} "
                f"| {statistics.median(ratios):.2f}× | {ratios[0]:.2f} to {ratios[-1]:.2f} |",
                flush=True,
            )


def seconds(command: list[str], display: str) -> float:
    """Wall time, with default settings and no statistics kept from an earlier run."""
    with tempfile.TemporaryDirectory() as empty:
        private = {"HDRPLAY_CACHE_DIR": empty, "HDRPLAY_CONFIG_DIR": empty, "DISPLAY": display}
        started = time.perf_counter()
        done = subprocess.run(
            command, env=os.environ | private, stdin=subprocess.DEVNULL, capture_output=True
        )
        if done.returncode:
            sys.exit(f"{shlex.join(command)} failed: {done.stderr.decode()}")
        return time.perf_counter() - started


@contextlib.contextmanager
def virtual_screen() -> Iterator[str]:
    command = ["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", "1920x1080x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        assert server.stdout
        try:
            yield f":{server.stdout.readline().decode().strip()}"
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
