"""Arrays and sizes: type aliases, the limits on a frame's size, and fitting or dividing one."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Floats = NDArray[np.floating[Any]]
Bytes = NDArray[np.uint8]
Size = tuple[int, int]  # width, height

# The largest frame that is read or drawn.
MAX_SIDE = 65_536  # pixels
MAX_PIXELS = 2**29


def bands(size: Size, pixels: int = 2**16) -> Iterator[slice]:
    """Rows to convert at once. The usual count of pixels stays in the processor's cache."""
    step = max(pixels // size[0], 1)
    return (slice(top, top + step) for top in range(0, size[1], step))


def fitted_size(shape: Size, room: tuple[float, float]) -> Size:
    """The largest of that shape that fits the room, to the nearest pixel."""
    scale = min(room[0] / shape[0], room[1] / shape[1])
    return max(round(shape[0] * scale), 1), max(round(shape[1] * scale), 1)
