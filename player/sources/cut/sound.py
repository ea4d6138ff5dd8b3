"""A cut's sound as one track: each piece in its place, and silence between them."""

import contextlib
import itertools
from collections.abc import Generator, Iterator, Sequence
from pathlib import Path

import av
import numpy as np
from av.audio.layout import AudioLayout

from ...base import notices
from ...base.errors import Error, cause
from ...model.shots import SoundPiece
from ...model.sound import CutSound, SoundChoice
from ..video.audio_track import AudioTrack, Samples, track_infos

_BLOCK = 4096  # samples


def open_track(sound: Path | CutSound, track: int) -> "AudioTrack | CutTrack":
    return CutTrack(sound) if isinstance(sound, CutSound) else AudioTrack(sound, track)


class CutTrack:
    """For one thread. A file is open only while its piece sounds."""

    track = 0

    def __init__(self, sound: CutSound) -> None:
        self._sound, self._once = sound, notices.Once()
        self._mixing: Generator[Samples, None, None] | None = None

    def close(self) -> None:
        if self._mixing:
            self._mixing.close()

    def blocks(self, start: float, rate: int, layout: str) -> Iterator[Samples]:
        """From a time in the cut, without end. Pieces that overlap are added."""
        self.close()
        self._mixing = self._mixed(start, rate, layout)
        return self._mixing

    def _mixed(self, start: float, rate: int, layout: str) -> Generator[Samples, None, None]:
        channels = AudioLayout(layout).nb_channels
        waiting = _spans(self._sound.pieces, start, rate)
        sounding: list[Generator[Samples, None, None]] = []
        with contextlib.ExitStack() as stack:
            for first in itertools.count(0, _BLOCK):
                while waiting and waiting[-1][0].start < first + _BLOCK:
                    span, piece = waiting.pop()
                    seconds = piece.start + max(start - piece.at, 0)
                    samples = self._decoded(piece.path, seconds, len(span), rate, layout)
                    lead = np.zeros((span.start - first, channels), np.float32)
                    sounding.append(_in_blocks(lead, samples))
                    stack.callback(samples.close)
                block = np.zeros((_BLOCK, channels), np.float32)
                for each in sounding[:]:
                    if (part := next(each, None)) is None:
                        sounding.remove(each)
                    else:
                        block[: len(part)] += part
                yield block

    def _decoded(
        self, path: Path, seconds: float, count: int, rate: int, layout: str
    ) -> Generator[Samples, None, None]:
        try:
            choice = SoundChoice(languages=self._sound.languages)
            index = choice.index_or_default(track_infos(path), path)
            with contextlib.closing(AudioTrack(path, index)) as track:
                for block in track.blocks(seconds, rate, layout):
                    yield block[:count]
                    if (count := count - len(block)) <= 0:
                        break
                if (gap := track.damaged_at) is not None:
                    self._once.warn(f"its sound is damaged at {gap:.1f} s; copy it again", path)
        except (Error, av.FFmpegError) as error:
            why = error.reason if isinstance(error, Error) else cause(error)
            self._once.warn(f"it is silent in the cut: {why}", path)


def _spans(pieces: Sequence[SoundPiece], start: float, rate: int) -> list[tuple[range, SoundPiece]]:
    """Each piece's samples from `start` on, the latest first."""

    def sample(seconds: float) -> int:
        return max(round((seconds - start) * rate), 0)

    spans = ((range(sample(each.at), sample(each.at + each.duration)), each) for each in pieces)
    return sorted((each for each in spans if each[0]), key=lambda each: -each[0].start)


def _in_blocks(kept: Samples, rest: Iterator[Samples]) -> Generator[Samples, None, None]:
    """Only the last is short."""
    for samples in rest:
        kept = np.concatenate([kept, samples])
        while len(kept) >= _BLOCK:
            yield kept[:_BLOCK]
            kept = kept[_BLOCK:]
    yield kept
