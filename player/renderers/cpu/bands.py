"""The kernel that draws a frame. Each thread takes bands of rows until none is left."""

from typing import NamedTuple

from ...base.arrays import Array, Floats
from ...kernels.simd.compiling import kernel
from ...kernels.simd.memory import fetch_increment
from ...kernels.simd.vectors import LANES
from ...kernels.unpack.forms import Pixels, read_row
from ...kernels.unpack.rows import Row, new_floats, new_row
from . import sharp
from .chroma import ChromaTaps, read_chroma
from .quantise import Target, write_row
from .scale import TENT, HorizontalTaps, VerticalTaps, filter_horizontally, filter_vertically
from .shade import Shading, shade_row

BAND_ROWS = 32


class Job(NamedTuple):
    pixels: Pixels
    chroma: ChromaTaps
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
    pixels, chroma, shading, scaled, horizontal, vertical, target, next_band = job
    columns = range(horizontal.start, horizontal.stop, LANES)
    count = horizontal.stop - horizontal.start
    shaded = vertical.first[0]  # The ring buffer holds the shaded rows just before this one.
    while True:
        top = fetch_increment(next_band) * BAND_ROWS
        if top >= target.height:
            return
        for y in range(top, min(top + BAND_ROWS, target.height)):
            first = vertical.first[y]
            for source in range(max(first, shaded), first + vertical.length[y]):
                slot = ring[source % len(ring)]
                into = Row(slot[0], slot[1], slot[2], row.luminance, row.display) if scaled else row
                inside = min(max(source, 0), pixels.height - 1)
                if chroma.is_sharp:
                    read_chroma(pixels, chroma, inside, into)
                read_row(pixels, inside, columns, into, chroma.is_sharp)
                shade_row(shading, inside, columns, into, strip)
                shaded = source + 1
            if scaled and vertical.kind == TENT:
                filter_vertically(vertical, y, ring, count, row)
                filter_horizontally(horizontal, row, resized)
            elif scaled:
                sharp.filter_vertically(vertical, y, ring, count, row)
                sharp.filter_horizontally(horizontal, row, resized)
            write_row(target, y, resized if scaled else row, resized.display)
