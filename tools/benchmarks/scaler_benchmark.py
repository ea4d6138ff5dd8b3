"""How near each scaler comes to the full-size picture, beside libplacebo's default.

    python tools/benchmarks/scaler_benchmark.py SOURCE... [--factor 2]

Each source's first frame is tone mapped, reduced by averaging and by Lanczos, and enlarged again.
Figures are PSNR in dB of 8-bit R'G'B'. It needs an ffmpeg with libplacebo, and a Vulkan driver.
"""

import argparse
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

import hdrplay
from hdrplay.base.arrays import Array, Size

_REDUCTIONS = {"mean": Image.Resampling.BOX, "Lanczos": Image.Resampling.LANCZOS}
_SRGB = "color_trc=iec61966-2-1:color_primaries=bt709"


def ours(small: Path, size: Size, scaler: str) -> Array:
    """An SDR picture is not tone mapped, so this only scales it."""
    return codes(next(hdrplay.render(small, size=size, scaler=scaler, backend="cpu")))


def libplacebo(small: Path, size: Size) -> Array:
    scale = f"libplacebo=w={size[0]}:h={size[1]}:{_SRGB}:dithering=none:format=rgba"
    filters = f"setparams={_SRGB},format=rgba,hwupload,{scale},hwdownload,format=rgba"
    command = ["ffmpeg", "-v", "error", "-init_hw_device", "vulkan", "-i", str(small)]
    command += ["-vf", filters, "-f", "rawvideo", "-"]
    pixels = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
    return np.frombuffer(pixels, np.uint8).reshape(size[1], size[0], 4)[..., :3]


def codes(values: Array) -> Array:
    rounded: Array = np.rint(255 * values).astype(np.uint8)
    return rounded


def psnr(picture: Array, truth: Array) -> float:
    return float(10 * np.log10(255**2 / np.mean((picture.astype(float) - truth) ** 2)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", type=Path, nargs="+")
    parser.add_argument("--factor", type=float, default=2)
    arguments = parser.parse_args()
    print("| Source | Reduced by | `smooth` | libplacebo | `sharp` |\n" + "|---" * 5 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for source in arguments.sources:
            full = codes(next(hdrplay.render(source, backend="cpu")))
            size = full.shape[1], full.shape[0]
            less = round(size[0] / arguments.factor), round(size[1] / arguments.factor)
            for name, method in _REDUCTIONS.items():
                small = Path(folder, f"{name}.png")
                Image.fromarray(full).resize(less, method).save(small)
                smooth, sharp = (ours(small, size, each) for each in ("smooth", "sharp"))
                found = smooth, libplacebo(small, size), sharp
                figures = " | ".join(f"{psnr(each, full):.2f}" for each in found)
                print(f"| {source.name} | {name} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
