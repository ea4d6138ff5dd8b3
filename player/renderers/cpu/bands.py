"""The kernel that draws a frame. Each thread takes bands of rows until none is left."""

from typing import NamedTuple

from ...base.arrays import Array, Floats
from ...kernels.simd.compiling import kernel
from ...kernels.simd.memory import fetch_increment
from ...kernels.simd.vectors import LANES
from ...kernels.unpack.forms import Pixels, read_row
from ...kernels.unpack.rows import Row, new_floats, new_row
from .quantise import Target, write_row
from .scale import HorizontalTaps, VerticalTaps, filter_horizontally, filter_vertically
from .shade import Shading, shade_row

BAND_ROWS = 32


class Job(NamedTuple):
    pixels: Pixels
    shading: Shading
    scaled: bool
    horizontal: HorizontalTaps
    vertical: VerticalTaps
    target: Target
    next_band: Array  # one int64, which the threads share


def draw(job: Job) -> None:
    """Call it on as many threads as should share the work."""
    width, slots = job.horizontal.stop - job.horizontal.start, job.vertical.weights.shape[1]
    ring = new_floats(3 * slots, width).reshape(slots, 3, -1)
    resized = new_row(max(job.target.width, 3 * LANES))  # It holds a vector of RGB too.
    grid = job.shading.curve.grid
    strip = new_floats(1, grid.columns * grid.levels + 1)[0]
    _draw(job, new_row(job.pixels.width), ring, resized, strip)


@kernel
def _draw(job: Job, row: Row, ring: Floats, resized: Row, strip: Floats) -> None:
    pixels, shading, scaled, horizontal, vertical, target, next_band = job
    columns = range(horizontal.start, horizontal.stop, LANES)
    shaded = 0  # The ring buffer holds the shaded rows just before this one.
    while True:
        top = fetch_increment(next_band) * BAND_ROWS
        if top >= target.height:
            return
        for y in range(top, min(top + BAND_ROWS, target.height)):
            first = vertical.first[y]
            for source in range(max(first, shaded), first + vertical.length[y]):
                slot = ring[source % len(ring)]
                into = Row(slot[0], slot[1], slot[2], row.luminance, row.display) if scaled else row
                read_row(pixels, source, columns, into)
                shade_row(shading, source, columns, into, strip)
                shaded = source + 1
            if scaled:
                filter_vertically(vertical, y, ring, horizontal.stop - horizontal.start, row)
                filter_horizontally(horizontal, row, resized)
            write_row(target, y, resized if scaled else row, resized.display)
