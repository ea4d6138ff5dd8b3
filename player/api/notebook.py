"""The picture that a notebook shows for a frame."""

import contextlib

from ..model.frame import Frame
from ..model.input_options import InputOptions
from ..pipeline.options import PipelineOptions
from ..pipeline.pictures import pictures
from ..pipeline.track import Track, Tracks
from ..renderers.choose import open_renderer
from ..sources.arrays import ArrayClip
from ..tonemapping.look import Look

_LONGEST_SIDE = 1280  # pixels. A notebook's file holds every picture that it shows.


def preview(frame: Frame) -> bytes:
    """A PNG, in the default look for the frame's kind of source."""
    from ..writers import images

    track = Track.of(ArrayClip([frame], InputOptions()), Look())
    whole = track.clip.info.display_size
    width, height = (max(round(side * min(_LONGEST_SIDE / max(whole), 1)), 1) for side in whole)
    with contextlib.closing(open_renderer("cpu")) as renderer:
        (pixels,) = pictures(Tracks(track), range(1), PipelineOptions(), renderer, (width, height))
    return images.encode(pixels, ".png")
