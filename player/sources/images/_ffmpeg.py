"""Decodes one image with FFmpeg."""

import re

import av
import numpy as np
from av.video.frame import VideoFrame
from av.video.plane import VideoPlane

from ...base.arrays import MAX_PIXELS, Array
from ...base.errors import cause
from ..limits import DecodeError

_PLANAR = re.compile(r"(yuv[aj]?4\d\dp|gbra?p|gray)(f?\d+[lb]e)?")
_PACKED = re.compile(r"(rgba?|ya)(24|(16|48|64)[lb]e)?")


def decode(codec: str, data: bytes, extradata: bytes | None = None) -> VideoFrame:
    if not data:
        raise DecodeError("it is damaged: it holds no picture")
    try:
        decoder = av.CodecContext.create(codec, "r")
        assert isinstance(decoder, av.VideoCodecContext)
        decoder.thread_count = 1
        decoder.options = {"max_pixels": str(MAX_PIXELS), "err_detect": "explode"}
        if extradata:
            decoder.extradata = extradata
        frames = [*decoder.decode(av.Packet(data)), *decoder.decode(None)]
    except av.FFmpegError as error:
        raise DecodeError(
            f"it is damaged, or of a kind that cannot be read: {cause(error)}"
        ) from error
    if not frames:
        raise DecodeError("it is damaged: it holds no picture")
    return frames[-1]


def samples(codec: str, data: bytes) -> tuple[Array, int]:
    """(H, W, channels) of grey or R'G'B', and the bits of a sample."""
    frame = decode(codec, data)
    is_ycbcr = frame.format.name.startswith("yuv")
    planes, bits = channels(frame.reformat(format="rgba64le") if is_ycbcr else frame)
    return np.moveaxis(np.array(planes, planes[0].dtype.newbyteorder("=")), 0, 2), bits


def channels(frame: VideoFrame) -> tuple[list[Array], int]:
    """Views of grey, R'G'B' or Y'CbCr, then of alpha if there is any; and the bits of a sample."""
    name = frame.format.name
    if not (_PLANAR.fullmatch(name) or _PACKED.fullmatch(name)):
        return channels(frame.reformat(format="rgba64le"))
    bits, count = frame.format.components[0].bits, len(frame.format.components)
    kind = f"{'>' if name.endswith('be') else '<'}{'f' if 'f' in name else 'u'}{-(-bits // 8)}"
    if _PACKED.fullmatch(name):
        return list(np.moveaxis(_view(frame.planes[0], np.dtype(kind), count), 2, 0)), bits
    planes = [_view(plane, np.dtype(kind), 1)[..., 0] for plane in frame.planes]
    return [planes[2], *planes[:2], *planes[3:]] if name.startswith("gbr") else planes, bits


def _view(plane: VideoPlane, dtype: np.dtype, count: int) -> Array:
    strides = plane.line_size, count * dtype.itemsize, dtype.itemsize
    return np.ndarray((plane.height, plane.width, count), dtype, memoryview(plane), strides=strides)
