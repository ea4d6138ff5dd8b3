"""Test footage for the benchmarks, made from a real HDR image and a real HDR10 clip."""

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
_DISTINCT = 24  # frames in the pan; later ones repeat them
_PAN = 8  # pixels a frame
_PASSES = "diffuse", "specular", "emission", "indirect", "sheen", "volume"
_NOISE = 0.01  # as a render has; without it the files compress unfairly well


def sequence(
    still: Path, folder: Path, suffix: str, count: int, size: tuple[int, int], kind: str = "half"
) -> Path:
    """A pan across the image, as Radiance files or a `kind` of OpenEXR. Reuses a complete one."""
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
            path.hardlink_to(paths[index % _DISTINCT])
            continue
        rgb = wide[:, index * _PAN :][:, :width] * noise.normal(1, _NOISE, (height, width, 3))
        if suffix == ".exr":
            _exr(rgb.clip(0, 65_504), kind).write(str(path))
        else:
            path.write_bytes(radiance.encode(Frame(Float(rgb.astype(np.float32)))))
    return folder


def _exr(rgb: np.ndarray, kind: str) -> OpenEXR.File:
    """Half ZIP; "float" ZIPS; or half ZIP with seven "layers"."""
    if kind == "float":
        header = {"compression": OpenEXR.ZIPS_COMPRESSION}
        return OpenEXR.File(header, {"RGB": rgb.astype(np.float32)})
    channels = {"RGB": rgb.astype(np.float16)}
    for number, name in enumerate(_PASSES if kind == "layers" else (), 2):
        channels[name] = (rgb / number).astype(np.float16)
    return OpenEXR.File({"compression": OpenEXR.ZIP_COMPRESSION}, channels)


def video(clip: Path, path: Path, count: int) -> Path:
    """The clip's own stream, repeated up to this many frames, with no audio."""
    return _made(path, "-stream_loop", "-1", "-i", clip, "-an", "-c", "copy", "-frames:v", count)


def uhd_hlg(clip: Path, path: Path) -> Path:
    """The clip forwards and then backwards, as 4K HLG at 30 fps: HEVC with B-frames, 1.2 Mb/s."""
    filters = (
        "setparams=color_trc=smpte2084:color_primaries=bt2020:colorspace=bt2020nc,"
        "zscale=t=arib-std-b67:npl=1000,split[a][b];[b]reverse[r];[a][r]concat,"
        "setpts=N/30/TB,scale=3840:2160,format=yuv420p10le"
    )
    encoder = "-c:v", "libx265", "-preset", "veryfast", "-b:v", "1200k"
    return _made(path, "-i", clip, "-an", "-filter_complex", filters, "-r", 30, *encoder)


def light_hdr10(clip: Path, path: Path) -> Path:
    """The clip forwards and then backwards at 25 fps: HEVC with B-frames, 1.3 Mb/s."""
    filters = "split[a][b];[b]reverse[r];[a][r]concat,setpts=N/25/TB,format=yuv420p10le"
    encoder = "-c:v", "libx265", "-preset", "veryfast", "-b:v", "1300k"
    return _made(path, "-i", clip, "-an", "-filter_complex", filters, "-r", 25, *encoder)


def of_kind(still: Path, clip: Path, folder: Path, kind: str, count: int) -> Path:
    """Video: "hdr10", "light" or "uhd". Frames: "rgbe", "half", "float" or "layers"."""
    path, encoders = folder / f"{kind}{count}", {"light": light_hdr10, "uhd": uhd_hlg}
    if kind in encoders:
        clip = encoders[kind](clip, folder / f"{kind}.mp4")
    elif kind != "hdr10":
        return sequence(still, path, ".hdr" if kind == "rgbe" else ".exr", count, SIZE, kind)
    return video(clip, path.with_suffix(".mp4"), count)


def _made(path: Path, *arguments: object) -> Path:
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        command = imageio_ffmpeg.get_ffmpeg_exe(), "-v", "error", *arguments, path
        subprocess.run([str(word) for word in command], check=True)
    return path
