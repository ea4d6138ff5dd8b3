"""Names for the kinds of array that the stages hand on."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Floats = NDArray[np.floating[Any]]
Bytes = NDArray[np.uint8]
Size = tuple[int, int]  # width, height

# The largest picture that is read or drawn.
MAX_SIDE = 65_536  # pixels
MAX_PIXELS = 2**29
