"""Transcodes a file's audio tracks into an exported video, trimmed to the sample."""

import contextlib
import itertools
import math
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import av
import numpy as np
from av.audio.stream import AudioStream
from av.container import OutputContainer
from av.stream import Disposition

from ...base import files, notices
from ...base.errors import Error, log
from ...model.sound import CutSound, SoundChoice, default_first, gain_for
from ...sources.cut.sound import CutTrack
from ...sources.video.audio_filters import CEILING, amplified, filtered, with_envelope
from ...sources.video.audio_track import AudioTrack, Samples, track_infos
from .layouts import Routing, routing

_LOSSY = ("aac", "libopus")
_BITS_PER_CHANNEL = 96_000  # per second, for the lossy codecs
_RATES = (44_100, 48_000)  # Hz, for the lossy codecs; any other is resampled to the last
_PADDING = 0.1  # seconds. Codecs and muxers leave this much sound around a picture.
_AUDIBLE = 0.001  # −60 dB
_NOTABLY_SHORT = 0.5  # seconds


class Overhang(NamedTuple):
    """How much of a source's own sound is kept beyond the frames written."""

    before: bool = False
    until: float = -math.inf  # a movie time


class CutSoundWriter:
    """A cut's sound, as one stereo track that lasts as long as the picture."""

    lead = 0.0

    def __init__(
        self, sound: CutSound, start: float, stack: contextlib.ExitStack, choice: SoundChoice
    ) -> None:
        self._source = stack.enter_context(contextlib.closing(CutTrack(sound)))
        self._start, self._choice = start - choice.delay, choice

    def add_streams(self, output: OutputContainer, codec: str) -> None:
        self._track = _Transcoder(self._source, self._start, self._choice, output, codec)
        self._track.stream.disposition = Disposition.default

    def write_until(self, seconds: float) -> None:
        self._track.write_until(seconds)

    def finish(self) -> None:
        self._track.finish()


class SoundWriter:
    """The chosen track, or else all. Its times count from the start of the export."""

    def __init__(
        self,
        path: Path,
        start: float,
        overhang: Overhang | None,
        stack: contextlib.ExitStack,
        choice: SoundChoice | None = None,
    ) -> None:
        """`start` is the first frame's movie time. A file given besides has no `overhang`."""
        self._path, self._overhang, self._stamp = path, overhang, files.stamp(path)
        self._choice = choice = choice or SoundChoice()
        self._sources = [
            stack.enter_context(contextlib.closing(AudioTrack(path, index)))
            for index in _chosen(path, choice)
        ]
        self.lead = self._lead() if overhang and overhang.before else 0.0  # seconds
        self._start = start - self.lead - choice.delay
        self._tracks: list[_Transcoder] = []
        self._end = 0.0  # of the frames so far

    def add_streams(self, output: OutputContainer, codec: str) -> None:
        self._tracks = [
            _Transcoder(each, self._start, self._choice, output, codec) for each in self._sources
        ]
        self._tracks[0].stream.disposition = Disposition.default

    def write_until(self, seconds: float) -> None:
        self._end = seconds
        try:
            for track in self._tracks:
                track.write_until(seconds)
        except Error:
            self._report_change()  # It may be the cause.
            raise

    def finish(self) -> None:
        tracks, end, until = self._tracks, self._end, (self._overhang or Overhang()).until
        last = min(until, self._sources[0].latest_time()) - self._start
        going = [each for each in tracks if last > end and each.lasts(_PADDING)]
        while going and end < last:
            end = min(end + 1, last)  # By turns, since a file interleaves its tracks.
            going = [each for each in going if each.write_until(end)]
        for track in tracks:
            track.finish()
        if not self._report_change():
            self._report_losses()

    def _lead(self) -> float:
        early = [each for each in self._sources if each.earliest_time() < -_PADDING]
        lead = max((-each.earliest_time() for each in early if _sounds_early(each)), default=0.0)
        if lead and self._sources[0].is_broadcast:  # Wherever one is cut, its picture lags.
            text = f"{lead:.1f} s of sound from before its first frame is left out"
            notices.inform(text, self._path)
            return 0.0
        return round(lead, 3)  # Matroska keeps no finer times.

    def _report_change(self) -> bool:
        if has_changed := files.stamp(self._path) != self._stamp:
            notices.warn(
                "it changed on disk while its sound was read, so the export may lack some; "
                "run this again once it is finished",
                self._path,
            )
        return has_changed

    def _report_losses(self) -> None:
        length = max(each.seconds for each in self._tracks)
        if damaged := [each.damaged_at for each in self._sources if each.damaged_at is not None]:
            notices.warn(
                f"its sound is damaged at {min(damaged):.1f} s, and has a gap there; copy it again",
                self._path,
            )
        elif self._overhang is None and length < self._end - _NOTABLY_SHORT:
            notices.warn(
                f"its sound lasts for {length:.1f} s of the export's {self._end:.1f} s; "
                "if it is cut short, copy it again",
                self._path,
                notices.Kind.ADVICE,
            )


def sound_writer(
    sound: Path | CutSound,
    start: float,
    overhang: Overhang | None,
    stack: contextlib.ExitStack,
    choice: SoundChoice | None,
) -> SoundWriter | CutSoundWriter:
    if isinstance(sound, CutSound):
        return CutSoundWriter(sound, start, stack, choice or SoundChoice())
    return SoundWriter(sound, start, overhang, stack, choice)


def _chosen(path: Path, choice: SoundChoice) -> list[int]:
    infos = track_infos(path)
    index = choice.index_in(infos, path)
    if index is None and choice.languages:
        notices.warn(f"it has no sound in {', '.join(choice.languages)}, so all is kept", path)
    indices = default_first(infos) if index is None else [index]
    log.debug("%s: encoding audio tracks %s", path, [infos[each].label for each in indices])
    return indices


def _adjusted(
    blocks: Iterator[Samples], rate: int, layout: str, choice: SoundChoice
) -> Iterator[Samples]:
    """Unless asked, it changes only what would clip."""
    gain = gain_for(choice.volume / 100)
    ceiling = CEILING if gain > 1 or choice.night else 1.0
    for block in with_envelope(filtered(blocks, rate, layout, night=choice.night), rate):
        yield amplified(*block, gain, ceiling)


def _sounds_early(source: AudioTrack) -> bool:
    """Whether anything can be heard before the first frame."""
    start, rate = source.earliest_time(), _RATES[-1]
    left = round(-start * rate)
    for block in source.blocks(start, rate, "stereo"):
        if np.abs(block[:left]).max() > _AUDIBLE:
            return True
        if (left := left - len(block)) <= 0:
            break
    return False


class _Transcoder:
    def __init__(
        self,
        source: AudioTrack | CutTrack,
        start: float,
        choice: SoundChoice,
        output: OutputContainer,
        codec: str,
    ) -> None:
        rate, route, tags = _RATES[-1], Routing("stereo", "stereo"), {}
        if isinstance(source, AudioTrack):
            original, tags = source.stream.codec_context, source.stream.metadata
            rate = original.rate
            route = routing(original.layout, output.format.name, codec, source.path)
        if codec == "libopus" or (codec in _LOSSY and rate not in _RATES):
            rate = _RATES[-1]
        read, self._layout, mix = route
        stream = output.add_stream(codec, rate, layout=self._layout)
        assert isinstance(stream, AudioStream)
        encoder = stream.codec_context
        if codec in _LOSSY:
            encoder.bit_rate = _BITS_PER_CHANNEL * encoder.layout.nb_channels
        elif codec == "flac":
            encoder.format = av.AudioFormat("s32")
        for key in tags.keys() & {"language", "title"}:
            stream.metadata[key] = tags[key]
        self.stream, self._output, self._rate = stream, output, rate
        blocks = source.blocks(start, rate, read)
        if mix is not None:
            blocks = (np.matmul(each, mix, dtype=np.float32) for each in blocks)
        self._blocks: Iterator[Samples] = _adjusted(blocks, rate, self._layout, choice)
        self._waiting = np.zeros((0, 1), np.float32)
        self._written = 0  # samples

    @property
    def seconds(self) -> float:
        return self._written / self._rate

    def write_until(self, seconds: float) -> bool:
        """False if the track ends first."""
        while (wanted := round(seconds * self._rate) - self._written) > 0:
            block = self._waiting if len(self._waiting) else next(self._blocks, None)
            if block is None:
                return False
            block, self._waiting = block[:wanted], block[wanted:]
            frame = av.AudioFrame.from_ndarray(block.reshape(1, -1), "flt", self._layout)
            frame.rate, frame.time_base = self._rate, Fraction(1, self._rate)
            frame.pts = self._written
            self._written += len(block)
            self._output.mux(self.stream.encode(frame))
        return True

    def lasts(self, seconds: float) -> bool:
        """Whether that much is still to come."""
        self._blocks, ahead = itertools.tee(self._blocks)
        totals = itertools.accumulate(map(len, ahead), initial=len(self._waiting))
        return any(total > seconds * self._rate for total in totals)

    def finish(self) -> None:
        self._output.mux(self.stream.encode(None))
