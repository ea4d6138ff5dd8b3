"""The kernel that draws a frame. Each thread takes bands of rows until none is left."""

from typing import NamedTuple

from ...base.arrays import Array, Floats
from ...kernels import unpack
from ...kernels.simd.compiling import kernel
from ...kernels.simd.memory import take_ticket
from ...kernels.simd.vectors import LANES
from ...kernels.unpack import Pixels, Row, read_row
from .quantise import Target, write_row
from .scale import Across, Down, filter_across, filter_down
from .shade import Shading, shade_row

BAND_ROWS = 32


class Job(NamedTuple):
    pixels: Pixels
    shading: Shading
    scaled: bool
    across: Across
    down: Down
    target: Target
    next_band: Array  # one int64, which the threads share


def draw(job: Job) -> None:
    """Call it on as many threads as should share the work."""
    width, slots = job.across.stop - job.across.start, job.down.weights.shape[1]
    ring = unpack.new_floats(3 * slots, width).reshape(slots, 3, -1)
    resized = unpack.new_row(max(job.target.width, 3 * LANES))  # It holds a vector of RGB too.
    _draw(job, unpack.new_row(job.pixels.width), ring, resized)


@kernel
def _draw(job: Job, row: Row, ring: Floats, resized: Row) -> None:
    pixels, shading, scaled, across, down, target, next_band = job
    columns = range(across.start, across.stop, LANES)
    shaded = 0  # The ring holds the frame's last rows before this one.
    while True:
        top = take_ticket(next_band) * BAND_ROWS
        if top >= target.height:
            return
        for y in range(top, min(top + BAND_ROWS, target.height)):
            first = down.first[y]
            for source in range(max(first, shaded), first + down.length[y]):
                slot = ring[source % len(ring)]
                into = Row(slot[0], slot[1], slot[2], row.luminance, row.display) if scaled else row
                read_row(pixels, source, columns, into)
                shade_row(shading, source, columns, into)
                shaded = source + 1
            if scaled:
                filter_down(down, y, ring, across.stop - across.start, row)
                filter_across(across, row, resized)
            write_row(target, y, resized if scaled else row, resized.display)
