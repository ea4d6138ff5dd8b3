"""Holds back an HDR video's packets, since MaxCLL and MaxFALL come first and are known last."""

import contextlib
import io
import struct
from collections.abc import Iterator
from fractions import Fraction
from typing import IO

import av
from av.container import OutputContainer
from av.video.stream import VideoStream

from ..boxes import edited, hdr_boxes
from ..hdr_metadata import HdrMetadata
from . import bitstream
from .codecs import ExportCodec

_RECORD = struct.Struct("<4q?")  # pts, dts, duration, bytes, and whether it is a key frame
_SAMPLE_ENTRY = (b"moov", b"trak", b"mdia", b"minf", b"stbl", b"stsd", None)
_SAMPLES = {"libx265": bitstream.hevc_sample, "libsvtav1": bitstream.av1_sample}


class PacketSpool:
    """PyAV cannot set a stream's HDR metadata, but copies it from a stream that it has read.

    So the encoder belongs to `template`, a movie in memory that takes only the first packet.
    """

    def __init__(self, file: IO[bytes], codec: ExportCodec) -> None:
        self._file, self._codec = file, codec
        self._memory = io.BytesIO()
        self._time_base = Fraction(1)
        kind = "mov" if ".mov" in codec.suffixes else "mp4"
        self.template = av.open(self._memory, "w", kind, {"movflags": "+write_colr"})

    def add(self, packet: "av.Packet[VideoStream]") -> None:
        is_first = not self._file.tell()
        times = packet.pts, packet.dts, packet.duration
        self._file.write(_RECORD.pack(*times, packet.size, packet.is_keyframe) + bytes(packet))
        if is_first:
            self._time_base = packet.time_base
            self.template.mux(packet)

    def add_stream(self, output: OutputContainer, metadata: HdrMetadata) -> None:
        """Once every packet is in."""
        rate = self.template.streams.video[0].codec_context.framerate
        self.template.close()
        added = b"".join(hdr_boxes(metadata))
        movie = edited(self._memory.getvalue(), _SAMPLE_ENTRY, lambda entry: _grown(entry, added))
        with av.open(io.BytesIO(movie), "r") as source:
            stream = output.add_stream_from_template(source.streams.video[0], opaque=True)
        stream.time_base = self._time_base
        stream.codec_context.framerate = rate
        if self._codec.tag and output.format.name != "matroska":
            stream.codec_context.codec_tag = self._codec.tag

    def mux_into(self, output: OutputContainer, metadata: HdrMetadata) -> Iterator[float]:
        """After each packet, yields how many seconds are written, so that audio can keep up."""
        stream, end = output.streams.video[0], 0
        as_sample = _SAMPLES.get(self._codec.encoder, lambda data, _: data)
        self._file.seek(0)
        while record := self._file.read(_RECORD.size):
            *times, size, is_key = _RECORD.unpack(record)
            data = as_sample(self._file.read(size), metadata if is_key else None)
            packet = av.Packet(data)
            packet.pts, packet.dts, packet.duration = times
            packet.stream, packet.time_base, packet.is_keyframe = stream, self._time_base, is_key
            output.mux(packet)
            end = max(end, times[0] + times[2])
            yield float(end * self._time_base)

    def close(self) -> None:
        with contextlib.suppress(av.FFmpegError):
            self.template.close()


def _grown(entry: bytes, added: bytes) -> bytes:
    fixed = 78  # bytes of a visual sample entry before its boxes
    return entry[:fixed] + added + entry[fixed:]
