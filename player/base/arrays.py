"""Type aliases for arrays and sizes, and the limits on a frame's size."""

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
