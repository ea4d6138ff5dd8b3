"""Encodes an export's video stream: Y'CbCr conversion, colour tags and timestamps."""

import math
import os
from collections.abc import Callable
from fractions import Fraction

import av
import numpy as np
from av.container import OutputContainer
from av.video.frame import VideoFrame
from av.video.stream import VideoStream

from ...base.arrays import Array, Size
from ...base.errors import log
from ...colour import h273
from ...sources.video.conversion import tags
from ...sources.video.conversion.planes import layout_for, planes_of
from ..colour_description import ColourDescription
from .codecs import ExportCodec
from .fields import FieldMarker, Fields
from .ycbcr import fill_planes

_MIN_TICKS = 90_000  # per second
_ROUNDED_TIMES = 0.003  # seconds: what a source's millisecond timestamps can add up to


class VideoEncoder:
    def __init__(
        self,
        output: OutputContainer,
        codec: ExportCodec,
        size: Size,
        fps: float,
        bits: int,
        quality: float,
        colour: ColourDescription,
        mux: Callable[["av.Packet[VideoStream]"], None],
        fields: Fields | None,
        *,
        sums_gaps: bool,
    ) -> None:
        """Packets go to `mux`. MP4 and MOV have `sums_gaps`: see `_keep_length`."""
        os.environ.setdefault("SVT_LOG", "0")  # the only way to silence the AV1 encoder
        width, height = size
        self.size = (width + width % 2, height + height % 2) if codec.even_sides else size
        self._mux, self._matrix = mux, colour.matrix
        self._durations: dict[int | None, int] = {}  # by timestamp, for frames in the encoder
        self._last_stamp = -1
        self._count = 0
        self._sums_gaps = sums_gaps
        self._first_dts: int | None = None
        self._start = self._end = 0  # in ticks
        self._fields, self._marker = fields, fields and FieldMarker(fields)

        rate = Fraction(fps).limit_denominator(1001)
        # A frame at the nominal rate lasts a whole number of ticks.
        self._ticks = rate.numerator * math.ceil(_MIN_TICKS / rate.numerator)
        self._format = codec.formats[-1 if bits > 8 else 0]
        self._is_rgb = av.VideoFormat(self._format).is_rgb
        options = codec.options(quality) | {"chroma_sample_location": "left"}
        options |= fields.options_for(codec) if fields else {}
        stream = output.add_stream(codec.encoder, rate, options)
        assert isinstance(stream, VideoStream)
        self._stream, context = stream, stream.codec_context
        stream.time_base = context.time_base = Fraction(1, self._ticks)
        context.width, context.height = self.size
        context.pix_fmt = self._format
        context.thread_type = "AUTO"
        context.color_primaries, context.color_trc = colour.primaries, colour.transfer
        context.colorspace = h273.MATRIX_RGB if self._is_rgb else colour.matrix
        context.color_range = tags.FULL_RANGE if self._is_rgb else tags.LIMITED_RANGE
        if codec.tag and output.format.name != "matroska":
            context.codec_tag = codec.tag
        log.debug("encoder %s: %s, %s, %s", codec.encoder, self._format, colour.eotf, options)
        context.open()

    def write(self, pixels: Array, seconds: float, duration: float) -> None:
        rows, columns = self.size[1] - pixels.shape[0], self.size[0] - pixels.shape[1]
        if rows or columns:
            pixels = np.pad(pixels, ((0, rows), (0, columns), (0, 0)), "edge")
        picture = self._converted(np.ascontiguousarray(pixels))
        picture = self._marker.marked(picture) if self._marker else picture
        context = self._stream.codec_context
        picture.color_primaries, picture.color_trc = context.color_primaries, context.color_trc
        picture.colorspace, picture.color_range = context.colorspace, context.color_range
        picture.time_base = Fraction(1, self._ticks)
        picture.pts = self._last_stamp = max(round(seconds * self._ticks), self._last_stamp + 1)
        self._durations[picture.pts] = max(round(duration * self._ticks), 1)
        self._end = picture.pts + self._durations[picture.pts]
        self._start = self._start if self._count else picture.pts
        self._count += 1
        for packet in self._encode(picture):
            self._mux(packet)

    def finish(self) -> None:
        packets = self._encode(None)
        if packets and self._sums_gaps:
            self._keep_length(packets[-1])
        for packet in packets:
            self._mux(packet)

    def _encode(self, picture: VideoFrame | None) -> list["av.Packet[VideoStream]"]:
        packets = self._stream.encode(picture)
        for packet in packets:
            packet.duration = self._durations.pop(packet.pts, packet.duration)
            if picture is None and self._count < 3:
                packet.dts = packet.pts  # x265 leaves it undefined in a video this short.
            if self._first_dts is None:
                self._first_dts = packet.dts
        return packets

    def _keep_length(self, last: "av.Packet[VideoStream]") -> None:
        """An MP4 lasts the sum of its decoding gaps, which uneven times leave short of the end."""
        pts, dts, duration, first = last.pts, last.dts, last.duration, self._first_dts
        if pts is None or dts is None or duration is None or first is None:
            return
        shortfall = self._end - self._start - (dts + duration - first)
        if shortfall > _ROUNDED_TIMES * self._ticks:
            last.dts = min(dts + shortfall, pts)
            last.duration = duration + shortfall - (last.dts - dts)

    def _converted(self, pixels: Array) -> VideoFrame:
        if self._is_rgb:
            packed = "rgb24" if pixels.dtype == np.uint8 else "rgb48le"
            return VideoFrame.from_ndarray(pixels, packed).reformat(format=self._format)
        picture, layout = VideoFrame(*self.size, self._format), layout_for(self._format)
        planes, down = planes_of(picture), layout.subsampling[1]
        if down > 1 and self._fields and self._fields.has_own_chroma:
            # Rows 0, 2, 1, 3: each pair that shares its chroma is then of one field.
            order = np.arange(len(pixels)).reshape(-1, 2, 2).swapaxes(1, 2).ravel()
            fill_planes(pixels[order], planes, layout.bits, down, self._matrix)
            planes[0][:] = planes[0][order]
        else:
            fill_planes(pixels, planes, layout.bits, down, self._matrix)
        return picture
