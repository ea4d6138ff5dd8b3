"""Clips and frames from in-memory arrays."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array
from ..base.errors import Error, FrameError, cause
from ..model.clip import DEFAULT_FPS, Clip, ClipInfo
from ..model.frame import Frame
from ..model.input_options import InputOptions
from .geometry import flipped
from .images.image import StoredImage, as_frame_error, from_codes, from_floats
from .limits import DecodeError, check_size


class ArrayClip(Clip):
    """Frames of (H, W), (H, W, 3) or (H, W, 4) values. Each is copied when it is read.

    Alpha is ignored. uint8 and uint16 are sRGB codes, as in a file; the rest is linear light.
    """

    name = "arrays"

    def __init__(self, arrays: Sequence[ArrayLike | Frame] | Array, options: InputOptions) -> None:
        if len(arrays) == 0:
            raise Error("there are no arrays to play; give at least one")
        self._arrays = arrays
        self._options = options
        self.info = _interpret(arrays[0], "array 0", options)[1]

    def __len__(self) -> int:
        return len(self._arrays)

    def read(self, index: int) -> Frame:
        return _interpret(self._arrays[index], f"array {index}", self._options)[0]


def _interpret(
    array: ArrayLike | Frame, name: str, options: InputOptions
) -> tuple[Frame, ClipInfo]:
    if isinstance(array, Frame):
        nits, fps = options.nits or array.nits, options.fps or DEFAULT_FPS
        frame = flipped(array) if options.flip else array
        return frame, ClipInfo.of(frame, "array", "frames", nits=nits, fps=fps)
    try:
        values = np.asarray(array)
    except (TypeError, ValueError) as error:
        raise FrameError(f"{name}: {cause(error)}") from error
    with as_frame_error(name):
        if values.dtype.kind not in "fiub":
            raise DecodeError(f"it holds {values.dtype}; give real numbers")
        if values.ndim < 2 or values.shape[2:] not in ((), (1,), (3,), (4,)):
            raise DecodeError(f"its shape is {values.shape}; give (H, W), (H, W, 3) or (H, W, 4)")
        check_size((values.shape[1], values.shape[0]))
        values = np.atleast_3d(values)[..., :3]
        pixels = (from_codes if values.dtype in (np.uint8, np.uint16) else from_floats)(values)
        return StoredImage(pixels, values.dtype.name).interpret("array", options)
