"""Selects a hardware decoder whose output matches the software decoder's."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

import av
import numpy as np
from av.codec.hwaccel import hwdevices_available
from av.video.frame import VideoFrame

from ....base.arrays import Array
from ....base.errors import Error, log
from ..conversion.planes import layout_for, planes_of
from .decoder import Decoder

_DEVICES = ("videotoolbox", "d3d11va", "cuda", "vaapi")
# Up to here software keeps up, and starting a device would only delay the first picture.
_MAX_SOFTWARE_PIXELS = 2048 * 1088


def hardware_decoder(path: Path, reference: VideoFrame) -> Decoder | None:
    """The first device whose first picture equals `reference`, from software, bit for bit."""
    if reference.width * reference.height <= _MAX_SOFTWARE_PIXELS:
        return None
    for device in (name for name in _DEVICES if name in hwdevices_available()):
        try:
            with contextlib.ExitStack() as on_failure:
                decoder = on_failure.enter_context(contextlib.closing(Decoder(path, device)))
                is_hwaccel = decoder.stream.codec_context.is_hwaccel
                if is_hwaccel and same_pixels(decoder.first_picture(), reference):
                    log.debug("%s: decoding with %s", path, device)
                    on_failure.pop_all()
                    return decoder
        except (Error, av.FFmpegError, RuntimeError):
            log.debug("%s: %s cannot decode it", path, device, exc_info=True)
    log.debug("%s: no hardware decoder matches software, so decoding in software", path)
    return None


def same_pixels(one: VideoFrame, other: VideoFrame) -> bool:
    """Whether two pictures hold the same code values, whatever their memory layout."""

    def shape(picture: VideoFrame) -> tuple[object, ...]:
        layout = layout_for(picture.format.name)
        coding = layout.bits, layout.subsampling, layout.is_ycbcr, layout.has_alpha
        return picture.pts, picture.width, picture.height, coding

    def codes(picture: VideoFrame) -> Iterator[Array]:
        chroma_width = picture.format.chroma_width(picture.width)
        widths = picture.width, chroma_width, chroma_width
        for plane, width in zip(planes_of(picture), widths, strict=True):
            yield plane[:, :width] >> layout_for(picture.format.name).shift

    return shape(one) == shape(other) and all(map(np.array_equal, codes(one), codes(other)))
