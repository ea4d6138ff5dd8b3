"""Decodes a file's audio to a continuous stream of samples, from any movie time."""

import contextlib
import math
from collections.abc import Iterator
from pathlib import Path

import av
import numpy as np
from av.audio.frame import AudioFrame
from av.audio.layout import AudioLayout
from av.audio.stream import AudioStream
from av.stream import Disposition
from numpy.typing import NDArray

from ...base import files
from ...base.errors import Error
from ...model.sound import SoundInfo
from .container import splices
from .container.index import PacketIndex
from .container.seeking import Finder, finder_of, is_superseded, packets_from
from .container.streams import (
    BROADCAST_FORMATS,
    Packets,
    audio_label,
    audio_streams,
    open_container,
    packets_of,
    title_of,
    video_stream,
)
from .decoding.decoder import Decoder

Samples = NDArray[np.float32]  # (count, channels). Full scale is 1, which a mix may pass.

_PRE_ROLL = 1.0  # seconds decoded before a start: codecs need priming, and TS interleaves loosely
_STORED_EARLY = 1.0  # seconds by which sound may come before its picture, in a file with no index
_JITTER = 0.02  # seconds by which timestamps may stray before it counts as a gap or an overlap
_MOST_AFTER_BROADCAST = 600.0  # seconds of sound after its last frame
_SILENCE_BLOCK = 4096  # samples
_NO_POSITION = ("NONE", "UNK", "UNSD", "USR", "AMBI")  # how FFmpeg's names for such channels start
_CENTRE_GAIN = 0.5**0.5  # −3 dB in each speaker
_COMMENTARY = Disposition.comment | Disposition.visual_impaired | Disposition.descriptions


def track_infos(path: Path) -> tuple[SoundInfo, ...]:
    """Each audio track's. Raises Error if there are none."""
    files.note_read(path)
    with open_container(path) as container:
        infos = tuple(map(_info, audio_streams(container, path)))
    if not infos:
        raise Error("it has no sound that can be decoded; choose another file", source=path)
    return infos


def _info(stream: AudioStream) -> SoundInfo:
    title = title_of(stream.metadata)
    is_commentary = bool(stream.disposition & _COMMENTARY) or "comment" in (title or "").lower()
    language = None if stream.language == "und" else stream.language
    is_default = Disposition.default in stream.disposition
    return SoundInfo(audio_label(stream), language, title, is_commentary, is_default)


def is_unlabelled(layout: AudioLayout) -> bool:
    """One or two channels are mono or stereo, whether or not they say so."""
    return layout.nb_channels > 2 and any(
        channel.name.startswith(_NO_POSITION) for channel in layout.channels
    )


class AudioTrack:
    """One track, for one thread. Movie time 0 is the file's first video frame, if it has any."""

    def __init__(self, path: Path, track: int) -> None:
        self.track = track
        self.path = path
        self.damaged_at: float | None = None  # the movie time of the first packet that was lost
        self._open()
        self.is_broadcast = self._container.format.name in BROADCAST_FORMATS
        self._index: PacketIndex | None = None  # A broadcast's says where its clock jumps.
        self._origin = float((self.stream.start_time or 0) * (self.stream.time_base or 0))
        self._has_picture = False
        if video_stream(self._container):
            with contextlib.suppress(Error), contextlib.closing(Decoder(path)) as decoder:
                self._origin, self._has_picture = decoder.first_time(), True
        self._finder: Finder | None = None
        self._follow_picture()

    def close(self) -> None:
        self._container.close()
        if index := self._index:
            self._index = None
            index.close()

    def earliest_time(self) -> float:
        """The movie time of its first sample, as the header has it."""
        start = self.stream.start_time
        return 0.0 if start is None else float(start * (self.stream.time_base or 0)) - self._origin

    def latest_time(self) -> float:
        """A movie time that no track outlasts, unless a timestamp is damaged."""
        start, duration = self._container.start_time or 0, self._container.duration
        if self._index:  # The header knows nothing of the clock's jumps.
            return self._index.time(self._index.known_length()) + _MOST_AFTER_BROADCAST
        return (start + duration) / av.time_base - self._origin + 1 if duration else math.inf

    def blocks(self, start: float, rate: int, layout: str) -> Iterator[Samples]:
        """From `start` to the track's end. Gaps in it are filled with silence."""
        while True:
            self._follow_picture()
            for samples in self._blocks(start, rate, layout):
                if self._finder and is_superseded(self._finder, self.path):
                    break
                start += len(samples) / rate
                yield samples
            else:
                return

    def _follow_picture(self) -> None:
        """Find times as the picture does, which changes if a long film's clock proves to jump."""
        if not self._finder or is_superseded(self._finder, self.path):
            self._finder = finder_of(self.path)
        if self.is_broadcast and self._has_picture and not (self._finder or self._index):
            self._index = PacketIndex.shared(self.path)
            if not self._index:
                with contextlib.closing(Decoder(self.path)) as decoder:
                    self._index = decoder.scan()

    def _blocks(self, start: float, rate: int, layout: str) -> Iterator[Samples]:
        channels = AudioLayout(layout).nb_channels
        given = 0  # samples
        tolerance = 0.0
        for seconds, samples in self._resampled(self._decoded(start), rate, layout):
            gap = 0 if seconds is None else round((seconds - self._origin - start) * rate) - given
            if abs(gap) <= tolerance:
                gap = 0
            for filled in range(0, gap, _SILENCE_BLOCK):
                yield np.zeros((min(gap - filled, _SILENCE_BLOCK), channels), np.float32)
            samples = samples[max(-gap, 0) :]
            given += max(gap, 0) + len(samples)
            if len(samples):
                tolerance = _JITTER * rate
                yield samples

    def _open(self) -> None:
        files.note_read(self.path)
        self._container = open_container(self.path)
        streams = audio_streams(self._container, self.path)
        if self.track >= len(streams):
            self._container.close()
            raise Error("its sound has gone; open it again", source=self.path)
        self.stream = streams[self.track]
        if self.stream.codec_context.codec.canonical_name in ("ac3", "eac3"):
            self.stream.codec_context.options = {"drc_scale": "0"}  # It would compress unasked.
        self._at_start = True

    def _decoded(self, start: float) -> Iterator[AudioFrame]:
        packets = self._packets(start - _PRE_ROLL)
        codec, tick = self.stream.codec_context, self.stream.time_base or 1
        codec.flush_buffers()
        reached = -math.inf  # A stream may begin within a packet, and that is no damage.
        for packet in packets:
            end = None if packet.pts is None else (packet.pts + (packet.duration or 0)) * tick
            if end is None or not packet.duration or end >= self._origin + start - 2 * _PRE_ROLL:
                try:
                    frames = codec.decode(packet)
                except av.FFmpegError:  # A damaged packet leaves a gap.
                    if self.damaged_at is None and reached >= start:
                        self.damaged_at = reached
                    continue
                if frames and end is not None:
                    reached = float(end) - self._origin
                yield from frames
        with contextlib.suppress(av.FFmpegError):
            yield from codec.decode(None)

    def _packets(self, seconds: float) -> Packets:
        """From a movie time or before: from the start, if no seek can be trusted."""
        needs_rewinding, self._at_start = seconds > 0 or not self._at_start, False
        if self._finder:
            aim = self._origin + seconds - _STORED_EARLY
            return self._finder.packets(self._container, self.stream, aim)
        if seconds > 0 and self._index:
            needs_rewinding = not splices.seek_bytes(self._container, self._index, seconds)
        elif seconds > 0 and (
            packets := packets_from(self._container, self.stream, self._origin + seconds)
        ):
            return packets
        if needs_rewinding:
            self._container.close()
            self._open()
            self._at_start = False
        if self._index:
            return splices.joined(self._container, self.stream, self._index, self._origin)
        return packets_of(self._container, self.stream)

    @staticmethod
    def _resampled(
        frames: Iterator[AudioFrame], rate: int, layout: str
    ) -> Iterator[tuple[float | None, Samples]]:
        """Blocks with their times. A broadcast may change its channels or rate at any frame."""

        def converted(frame: AudioFrame | None) -> Iterator[tuple[float | None, Samples]]:
            for block in resampler.resample(frame) if resampler else ():
                samples = np.asarray(block.to_ndarray(), np.float32)
                yield block.time, samples.reshape(block.samples, -1)

        resampler, kind = None, None
        channels = AudioLayout(layout).nb_channels
        for frame in frames:
            if is_unlabelled(frame.layout) and frame.layout.nb_channels != channels:
                frame = _stereo_mix(frame)
            if kind != (frame.format.name, frame.layout.name, frame.rate):
                yield from converted(None)
                kind = frame.format.name, frame.layout.name, frame.rate
                # For integer output, FFmpeg would scale a mix of channels down, by up to 10 dB.
                resampler = av.AudioResampler("flt", layout, rate)
            yield from converted(frame)
        yield from converted(None)


def _stereo_mix(frame: AudioFrame) -> AudioFrame:
    """The first two channels left and right, and the rest in the centre. It cannot clip.

    FFmpeg would guess a layout from their count, and drop those that it took for LFE or height.
    """
    count = frame.layout.nb_channels
    stored = frame.to_ndarray()
    samples = (stored.T if frame.format.is_planar else stored.reshape(-1, count)).astype(np.float32)
    if stored.dtype.kind != "f":
        samples /= 2.0 ** (8 * stored.itemsize - 1)
    if stored.dtype.kind == "u":
        samples -= 1
    mix = samples[:, :2] + _CENTRE_GAIN * samples[:, 2:].sum(axis=1, keepdims=True)
    mix /= 1 + _CENTRE_GAIN * (count - 2)
    mixed = av.AudioFrame.from_ndarray(mix.reshape(1, -1), "flt", "stereo")
    mixed.rate, mixed.pts = frame.rate, frame.pts
    if frame.time_base:
        mixed.time_base = frame.time_base
    return mixed
