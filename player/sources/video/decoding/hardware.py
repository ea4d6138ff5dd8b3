"""Selects a hardware decoder whose output matches the software decoder's."""

import contextlib
from collections.abc import Iterator

import numpy as np
from av.codec.hwaccel import hwdevices_available
from av.video.frame import VideoFrame

from ....base.arrays import Array
from ....base.errors import Error, cause, log
from ..conversion.planes import layout_for, planes_of
from .codec import DEVICE_ERRORS
from .decoder import Decoder

_DEVICES = ("videotoolbox", "d3d11va", "cuda", "vaapi")
# Up to here software keeps up, and starting a device would only delay the first picture.
_MAX_SOFTWARE_PIXELS = 1280 * 720


def hardware_decoder(software: Decoder) -> Decoder | str:
    """On the first device whose first picture equals software's bit for bit; or else why not."""
    reference, path = software.first_picture(), software.path
    if reference.width * reference.height <= _MAX_SOFTWARE_PIXELS:
        return "the picture is small"
    if layout_for(reference.format.name).has_alpha:
        return "devices do not decode alpha"
    reasons = []
    for device in (name for name in _DEVICES if name in hwdevices_available()):
        reason = "is not available"
        try:
            with contextlib.ExitStack() as on_failure:
                decoder = on_failure.enter_context(contextlib.closing(Decoder(path, device)))
                reason = "cannot decode this stream"
                if same_pixels(decoder.first_picture(), reference):
                    on_failure.pop_all()
                    return decoder
                reason = "gives other pixels"
        except (Error, *DEVICE_ERRORS) as error:
            log.debug("%s: %s: %s", path, device, cause(error))
        reasons.append(f"{device} {reason}")
    return "; ".join(reasons) or "this PyAV has no hardware decoders"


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
