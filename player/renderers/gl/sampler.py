"""Mean luminances of a frame's regions, computed on the GPU so that only they are read back."""

import numpy as np

from ...base.arrays import Array
from ..interface import REGION_TAPS
from .gpu import Gpu, Inputs
from .readback import Readback, Readbacks

ROW = 128  # regions to a row of the target


def start_sampling(gpu: Gpu, readbacks: Readbacks, light: Inputs, regions: Array) -> Readback:
    """The means come back in the regions' order, with zeros after them to fill the last row."""
    rows = max(-(-len(regions) // ROW), 1)
    padded = np.zeros((rows * ROW, 4), np.int32)
    padded[: len(regions)] = regions
    texture = gpu.upload("regions", padded.reshape(rows, ROW, 4), "i4")
    inputs = light | Inputs(uniforms={"regions": texture, "region_taps": REGION_TAPS})
    target = gpu.target("samples", (ROW, rows), 1, "f4")
    gpu.draw("sample.frag", inputs, target, (0, 0, ROW, rows))
    return readbacks.start(target)
