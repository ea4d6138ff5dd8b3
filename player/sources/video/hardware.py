"""Finds a hardware decoder that can be trusted with a file."""

import contextlib
from pathlib import Path

import av
import numpy as np
from av.codec.hwaccel import hwdevices_available
from av.video.frame import VideoFrame

from ...base.errors import Error
from .decoder import Decoder
from .planes import layout_for, planes_of

_DEVICES = ("videotoolbox", "d3d11va", "cuda", "vaapi")
# Up to here software keeps up, and starting a device would only delay the first picture.
_LARGEST_FOR_SOFTWARE = 2048 * 1088


def hardware_decoder(path: Path, truth: VideoFrame) -> Decoder | None:
    """One whose first picture is the software decoder's, `truth`, bit for bit."""
    if truth.width * truth.height <= _LARGEST_FOR_SOFTWARE:
        return None
    for device in (name for name in _DEVICES if name in hwdevices_available()):
        with contextlib.suppress(Error, av.FFmpegError, RuntimeError), contextlib.ExitStack() as on:
            decoder = on.enter_context(contextlib.closing(Decoder(path, device)))
            if decoder.stream.codec_context.is_hwaccel and same(decoder.first_picture(), truth):
                on.pop_all()
                return decoder
    return None


def same(one: VideoFrame, other: VideoFrame) -> bool:
    """Whether two pictures hold the same codes, however each is laid out."""

    def shape(picture: VideoFrame) -> tuple[object, ...]:
        return picture.pts, picture.width, picture.height, layout_for(picture.format.name)

    chroma_width = one.format.chroma_width(one.width)
    widths = one.width, chroma_width, chroma_width
    return shape(one) == shape(other) and all(
        np.array_equal(mine[:, :width], theirs[:, :width])
        for mine, theirs, width in zip(planes_of(one), planes_of(other), widths, strict=True)
    )
