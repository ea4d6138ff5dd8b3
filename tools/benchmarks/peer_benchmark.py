"""hdrplay beside mpv, ffmpeg, OpenCV and pfstools, from disk; then 4K in time, and a first start.

    python tools/benchmarks/peer_benchmark.py STILL.exr HDR10.mp4 [--rounds 3] [--only TEXT]

Each side plays a short and a long clip. Its rate is the difference in frames over the difference
in wall time, which leaves out start-up. The sides take turns, so that both meet the same machine.
It needs Xvfb, xdotool, mpv, pfstools, pfstmo and opencv-python-headless.
"""

import argparse
import functools
import importlib.util
import json
import shlex
import shutil
import statistics
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import footage
import imageio_ffmpeg
import start_benchmark
from running import cost, virtual_screen

Command = Callable[[Path], list[str]]
Source = Callable[[str, int], Path]  # footage of a kind, with so many frames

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


def export(source: Path) -> list[str]:
    flags = "-o", "out.mp4", "--size", "1920x1080", "--operator", "bt2390"
    return [sys.executable, "-m", "hdrplay", "export", str(source), *flags]


def ffmpeg_x264(source: Path) -> list[str]:
    filters = _FFMPEG_VIDEO.replace("zscale=", "zscale=w=1920:h=1080:", 1)
    encoder = "-c:v", "libx264", "-crf", "18", "out.mp4"  # as hdrplay's default quality
    return [imageio_ffmpeg.get_ffmpeg_exe(), "-i", str(source), "-vf", filters, *encoder]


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
    # Left to itself, glibc may free and fault in each frame's memory, which halves OpenCV's rate.
    keep_memory = f"MALLOC_TRIM_THRESHOLD_={2**31}", f"MALLOC_MMAP_THRESHOLD_={2**25}"
    return ["env", *keep_memory, sys.executable, "-c", _OPENCV, str(source)]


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
    kind: str  # of footage
    ours: Command
    peer: Command
    peer_frames: tuple[int, int] = (40, 160)  # short and long
    our_frames: tuple[int, int] = (40, 160)


_OFF_SCREEN = hdrplay("--headless", "--backend", "cpu")
_BT2390 = hdrplay("--headless", "--backend", "cpu", "--operator", "bt2390")
_GL = hdrplay("--backend", "gl")
CONTESTS = (
    Contest("RGBE, cpu, headless", "rgbe", _OFF_SCREEN, ffmpeg, our_frames=(40, 400)),
    Contest("Half ZIP EXR, cpu, headless", "half", _OFF_SCREEN, ffmpeg),
    Contest("Float ZIPS EXR, cpu, headless", "float", _OFF_SCREEN, ffmpeg, (40, 120), (40, 120)),
    Contest("Seven-layer EXR, cpu, headless", "layers", _OFF_SCREEN, ffmpeg, (10, 50), (40, 100)),
    Contest("HDR10, bt2390, cpu, headless", "hdr10", _BT2390, ffmpeg, (56, 280), (56, 280)),
    Contest("HDR10 to H.264", "hdr10", export, ffmpeg_x264, (56, 168), (56, 168)),
    Contest("4K HLG to 1080p H.264", "uhd", export, ffmpeg_x264, (56, 168), (56, 168)),
    Contest("Half ZIP EXR, gl, window", "half", _GL, mpv),
    Contest("Half ZIP EXR, auto, window", "half", hdrplay(), mpv),
    Contest("HDR10, gl, window", "hdr10", _GL, mpv, (28, 84), (56, 168)),
    Contest("HDR10, auto, window", "hdr10", hdrplay(), mpv, (28, 84), (56, 280)),
    Contest("RGBE, cpu, headless", "rgbe", _OFF_SCREEN, opencv, (4, 40), (40, 400)),
    Contest("RGBE, cpu, headless", "rgbe", _OFF_SCREEN, pfstools, (4, 16), (40, 400)),
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("still", type=Path, help="an HDR picture to pan across")
    parser.add_argument("video", type=Path, help="1080p HEVC HDR10 footage")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", default="", help="run the rows that hold this text")
    parser.add_argument("--keep", type=Path, help="a folder that keeps the footage between runs")
    arguments = parser.parse_args()
    programs = "Xvfb", "xdotool", "mpv", "pfstmo_drago03"
    lacking = [name for name in programs if not shutil.which(name)]
    if lacking := lacking + ["cv2"] * (importlib.util.find_spec("cv2") is None):
        sys.exit(f"install {', '.join(lacking)} first; see --help")
    with tempfile.TemporaryDirectory() as temporary, virtual_screen() as display:
        folder = (arguments.keep or Path(temporary)).absolute()
        source = functools.partial(footage.of_kind, arguments.still, arguments.video, folder)
        print("| Work | Peer | hdrplay, fps | Peer, fps | Ratio | Spread | Peak MB, each |")
        print("|---" * 7 + "|")
        for each in CONTESTS:
            if arguments.only in f"{each.name} {each.peer.__name__}":
                print(_row(each, source, display, arguments.rounds), flush=True)
        if arguments.only in "4K HLG in time":
            print(_in_time(source("uhd", 560), display, arguments.rounds), flush=True)
        if arguments.only in "first start":
            for name, words in ("demo", []), ("HDR10", [str(source("hdr10", 56))]):
                print(f"first start, {name}: {start_benchmark.first_and_warm(words)}")


def _row(contest: Contest, source: Source, display: str, rounds: int) -> str:
    def measure(command: Command, counts: tuple[int, int]) -> tuple[float, float]:
        short, long = (cost(command(source(contest.kind, count)), display) for count in counts)
        return (counts[1] - counts[0]) / (long.seconds - short.seconds), long.megabytes

    cost(contest.ours(source(contest.kind, contest.our_frames[0])), display)  # It may compile.
    results = [
        (*measure(contest.ours, contest.our_frames), *measure(contest.peer, contest.peer_frames))
        for _ in range(rounds)
    ]
    ours, our_memory, theirs, their_memory = map(statistics.median, zip(*results, strict=True))
    ratios = sorted(each[0] / each[2] for each in results)
    return (
        f"| {contest.name} | {contest.peer.__name__} | {ours:.1f} | {theirs:.1f} "
        f"| {statistics.median(ratios):.2f}× | {ratios[0]:.2f} to {ratios[-1]:.2f} "
        f"| {our_memory:.0f}, {their_memory:.0f} |"
    )


def _in_time(video: Path, display: str, rounds: int) -> str:
    """The share dropped in a 1280×720 window, beside the rate at which ffmpeg only decodes."""
    decode = [imageio_ffmpeg.get_ffmpeg_exe(), "-i", str(video), "-f", "null", "-"]
    play = [sys.executable, "-m", "hdrplay", str(video), "--once", "--size", "1280x720"]
    cost([*play, "--headless", "--frames", "0-1"])  # It may compile.
    lines = []
    for _ in range(rounds):
        with tempfile.TemporaryDirectory() as folder:
            cost([*play, "--report", f"{folder}/report.json"], display)
            report = json.loads(Path(folder, "report.json").read_text())
        frames = report["frames_shown"] + report["frames_dropped"]
        lines.append(
            f"4K HLG in time: {report['frames_dropped'] / frames:.0%} dropped, "
            f"where ffmpeg decodes at {frames / cost(decode).seconds:.0f} fps"
        )
    return "\n".join(lines)


if __name__ == "__main__":
    main()
