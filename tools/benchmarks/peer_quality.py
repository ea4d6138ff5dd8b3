"""Scores other programs' tone mapping by the measures of `hdrplay score`.

    python tools/benchmarks/peer_quality.py SOURCE...

A PQ or HLG video's first frame goes to libplacebo, mpv's renderer, which runs in imageio-ffmpeg's
ffmpeg and needs Vulkan (Debian: mesa-vulkan-drivers). Other pictures go to pfstmo's reinhard02.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import imageio_ffmpeg
import numpy as np
from PIL import Image

import hdrplay
from hdrplay.base.arrays import Floats
from hdrplay.cli.terminal import print_columns
from hdrplay.colour.eotfs import GRADED_HDR
from hdrplay.scoring import measures, tables
from hdrplay.scoring.job import Row, blank_row
from hdrplay.tonemapping import metering


def libplacebo(source: Path, out: Path) -> None:
    """With its own default curve and peak detection, to sRGB."""
    to_srgb = "color_trc=iec61966-2-1:color_primaries=bt709:colorspace=gbr:range=pc:format=rgba"
    start = imageio_ffmpeg.get_ffmpeg_exe(), "-v", "error", "-nostdin", "-init_hw_device", "vulkan"
    words = "-i", source.absolute(), "-frames:v", "1", "-vf", f"libplacebo={to_srgb}", out
    subprocess.run([*start, *words], check=True)


def pfstmo(light: Floats, out: Path) -> None:
    height, width, _ = light.shape
    light = np.maximum(light, 0)  # One negative luminance would blacken its whole picture.
    pfm = out.with_suffix(".pfm")
    pfm.write_bytes(f"PF\n{width} {height}\n-1\n".encode() + light[::-1].astype("<f4").tobytes())
    data = b""
    steps = ["pfsinpfm", pfm], ["pfstmo_reinhard02"], ["pfsgamma", "-g", "2.2"], ["pfsoutppm", out]
    for words in steps:
        command = [str(word) for word in words]
        data = subprocess.run(command, input=data, stdout=subprocess.PIPE, check=True).stdout


def scored(source: Path) -> Row:
    with hdrplay.open(source) as clip:
        frame = clip[0]
    light, is_graded = np.nan_to_num(frame.rgb(), posinf=0, neginf=0), frame.eotf in GRADED_HDR
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "picture.ppm")
        libplacebo(source, out) if is_graded else pfstmo(light, out)
        with Image.open(out) as image:
            picture = np.asarray(image.convert("RGB")) / 255
    bars = metering.meter(frame).bars
    light, picture = (measures.between_bars(each, bars) for each in (light, picture))
    figures = measures.of_picture(light, picture, frame.nits if is_graded else None)
    return blank_row(source.name, "libplacebo" if is_graded else "reinhard02", {}) | figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sources", nargs="+", type=Path)
    try:
        rows = [scored(source) for source in parser.parse_args().sources]
    except (hdrplay.Error, OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"{parser.prog}: {error}")
    print_columns(tables.for_people(rows).aligned())


if __name__ == "__main__":
    main()
