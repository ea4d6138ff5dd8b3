"""What one process has open of a video: its frame table, its decoders and its subtitles."""

import weakref
from typing import TYPE_CHECKING

from ...model.input_options import InputOptions
from . import forks
from .container.estimate import EstimatedIndex
from .container.index import PacketIndex
from .decoding.decoder import Decoder
from .decoding.pool import DecoderPool

if TYPE_CHECKING:
    from .subtitle_streams import SubtitleStreams

_opened: "weakref.WeakSet[OpenVideo]" = weakref.WeakSet()


class OpenVideo:
    def __init__(
        self, decoder: Decoder, options: InputOptions, inherited: "OpenVideo | None" = None
    ) -> None:
        """Takes over a newly opened decoder. A scan that was finished before a fork is kept."""
        self.is_inherited = False  # Its threads and its files' positions are a parent process's.
        _opened.add(self)
        self.subtitles: SubtitleStreams | None = None
        self.index: PacketIndex | EstimatedIndex
        if inherited and isinstance(inherited.index, PacketIndex) and inherited.index.is_complete:
            self.index, self.subtitles = inherited.index, inherited.subtitles
        else:
            self.index = self._indexed(decoder, options)
        self.pool = DecoderPool(decoder, self.index, options.deinterlace or "off")

    def close(self) -> None:
        for part in () if self.is_inherited else (self.index, self.pool, self.subtitles):
            if part is not None:
                part.close()

    def wait_until(self, seconds: float) -> None:
        if isinstance(self.index, PacketIndex):
            self.index.wait_until(seconds)

    def _indexed(self, decoder: Decoder, options: InputOptions) -> PacketIndex | EstimatedIndex:
        may_estimate = options.may_estimate and not options.fps
        estimate, collect = decoder.estimate() if may_estimate else None, None
        if decoder.container.streams.subtitles:
            from .subtitle_streams import SubtitleStreams  # Other movies need not wait for it.

            wait, finder = (None, estimate.finder) if estimate else (self.wait_until, None)
            self.subtitles = SubtitleStreams(
                decoder.path,
                decoder.container,
                decoder.first_time(),
                wait,
                finder,
            )
            collect = self.subtitles.collect
        if estimate:
            estimate.subtitles = collect
        return estimate or decoder.scan(collect)


def _inherit() -> None:
    for video in _opened:
        video.is_inherited = True


forks.in_child(_inherit)
