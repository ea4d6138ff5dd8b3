"""The picture that a notebook shows for a frame."""

import contextlib

from ..model.frame import Frame
from ..model.input_options import InputOptions
from ..pipeline.reviewed import ReviewedClip
from ..renderers.choose import open_renderer
from ..sources.arrays import ArrayClip
from ..tonemapping.look import Look

_LONGEST_SIDE = 1280  # pixels. A notebook's file holds every picture that it shows.


def preview(frame: Frame) -> bytes:
    """A PNG, in the default look for the frame's kind of source."""
    from ..writers import images

    reviewed = ReviewedClip(ArrayClip([frame], InputOptions()))
    scale = min(_LONGEST_SIDE / max(reviewed.size), 1)
    width, height = (max(round(side * scale), 1) for side in reviewed.size)
    with contextlib.closing(open_renderer("cpu")) as renderer:
        (pixels,) = reviewed.pictures(range(1), Look(), renderer, 8, size=(width, height))
    return images.encode(pixels, ".png")
