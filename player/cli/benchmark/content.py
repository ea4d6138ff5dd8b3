"""What the benchmark plays: a generated scene or the user's source, from memory and from disk."""

import contextlib
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from ... import sources
from ...base.arrays import Floats, Size
from ...model.clip import Clip
from ...model.frame import Frame, Half, Rgbe
from ...model.input_options import InputOptions
from ...scoring.loops import InMemory, Loop
from ...sources.images import radiance
from ...writers.images import encode_hdr

GENERATED_FORMATS = ("radiance", "exr")  # on disk
_DISTINCT_FRAMES = 4  # in memory: enough that a large one has left the CPU's cache when it returns
_DISTINCT_FILES = 2
_GRAIN = 0.01  # A render's noise, which makes files as hard to compress as real ones.
_GRAIN_TILE = 251


def from_source(clip: Clip, indices: range) -> list[Loop]:
    """The clip in memory, and then on disk."""
    frames = [clip.read(index) for index in indices[:_DISTINCT_FRAMES]]
    return [InMemory(clip, frames), Loop(clip, indices)]


@contextlib.contextmanager
def generated(size: Size, *, with_exr: bool = True) -> Iterator[list[Loop]]:
    """A pan across `scene`: RGBE in memory, and then Radiance and OpenEXR files on disk."""
    width, height = size
    step = max(width // 100, 1)
    light = scene((width + step * _DISTINCT_FRAMES, height))
    views = [np.s_[:, step * n : step * n + width] for n in range(_DISTINCT_FRAMES)]
    rgbe = radiance.to_rgbe(light)
    frames = [Frame(Rgbe(rgbe[view].copy()), nits=radiance.EFFICACY) for view in views]
    forms = [frames[:_DISTINCT_FILES]]
    if with_exr:
        half = np.pad(light, ((0, 0), (0, 0), (0, 1))).astype(np.float16)
        forms.append([Frame(Half(half[view].copy())) for view in views[:_DISTINCT_FILES]])
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="hdrplay-bench-")))
        clips = [stack.enter_context(_on_disk(form, folder)) for form in forms]
        yield [InMemory(clips[0], frames), *(Loop(clip, range(len(clip))) for clip in clips)]


def scene(size: Size) -> Floats:
    """float32 (H, W, 3): coloured patches of light and shade, and a lamp, over twenty stops."""
    width, height = size
    x = np.linspace(0, 1, width, dtype=np.float32)[None, :, None]
    y = np.linspace(0, 1, height, dtype=np.float32)[:, None, None]
    phases = np.array([0, 2, 4], np.float32)
    light = np.exp2(4 * np.sin(11 * x) * np.cos(7 * y) - 4 * y)
    light += 2000 * np.exp(-3000 * (x - 0.7) ** 2) * np.exp(-1000 * (y - 0.2) ** 2)
    rgb: Floats = light * (1 + 0.5 * np.sin(9 * x + phases))
    rgb *= 1 + 0.4 * np.cos(13 * y - phases)
    grain = np.random.default_rng(0).normal(1, _GRAIN, (_GRAIN_TILE, width, 3)).astype(np.float32)
    for top in range(0, height, _GRAIN_TILE):
        rgb[top : top + _GRAIN_TILE] *= grain[: height - top]
    return rgb


def _on_disk(frames: Sequence[Frame], folder: Path) -> Clip:
    paths = []
    for number, (suffix, data) in enumerate(map(encode_hdr, frames), 1):
        paths.append(folder / f"generated.{number:04}{suffix}")
        paths[-1].write_bytes(data)
    return sources.open_one(paths, InputOptions())
