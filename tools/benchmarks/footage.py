"""1080p test footage for the benchmarks, made from a real HDR image and a real HDR10 clip."""

import shutil
import subprocess
from pathlib import Path

import imageio_ffmpeg
import numpy as np
import OpenEXR
from PIL import Image

import hdrplay
from hdrplay.model.frame import Float, Frame
from hdrplay.sources.images import radiance

SIZE = 1920, 1080
_DISTINCT = 24  # frames in the pan; later ones are copies
_PAN = 8  # pixels a frame
_NOISE = 0.01  # as a render has; without it the files compress unfairly well


def sequence(still: Path, folder: Path, suffix: str, count: int, size: tuple[int, int]) -> Path:
    """A pan across the image, as half ZIP OpenEXR or Radiance files. Reuses a complete one."""
    paths = [folder / f"f.{number:04d}{suffix}" for number in range(1, count + 1)]
    if paths[-1].exists():
        return folder
    folder.mkdir(parents=True, exist_ok=True)
    width, height = size
    planes = np.moveaxis(hdrplay.open(still)[0].rgb(), 2, 0)
    larger = width + _PAN * _DISTINCT, height
    wide = np.dstack([Image.fromarray(each).resize(larger, Image.BILINEAR) for each in planes])
    noise = np.random.default_rng(1)
    for index, path in enumerate(paths):
        if index >= _DISTINCT:
            shutil.copyfile(paths[index % _DISTINCT], path)
            continue
        rgb = wide[:, index * _PAN :][:, :width] * noise.normal(1, _NOISE, (height, width, 3))
        if suffix == ".exr":
            header = {"compression": OpenEXR.ZIP_COMPRESSION}
            OpenEXR.File(header, {"RGB": rgb.clip(0, 65_504).astype(np.float16)}).write(str(path))
        else:
            path.write_bytes(radiance.encode(Frame(Float(rgb.astype(np.float32)))))
    return folder


def video(clip: Path, path: Path, count: int) -> Path:
    """The clip's own stream, repeated up to this many frames, with no audio."""
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        repeat = "-stream_loop", "-1", "-i", str(clip), "-an", "-c", "copy", "-frames:v", str(count)
        subprocess.run([imageio_ffmpeg.get_ffmpeg_exe(), "-v", "error", *repeat, path], check=True)
    return path
