"""Transcodes an audio track into an exported video, trimmed to the sample."""

from fractions import Fraction

import av
import numpy as np
from av.audio.stream import AudioStream
from av.container import OutputContainer
from av.stream import Disposition

from ...base import notices
from ...sources.video.audio_track import AudioTrack, is_unlabelled

_LOSSY = ("aac", "libopus")
_BITS_PER_CHANNEL = 96_000  # per second, for the lossy codecs
_RATES = (44_100, 48_000)  # Hz, for the lossy codecs; any other is resampled to the last
_LAYOUTS = {1: "mono", 6: "5.1", 8: "7.1"}  # that every codec takes; the rest become stereo


class AudioTranscoder:
    def __init__(self, source: AudioTrack, start: float, output: OutputContainer, codec: str):
        original = source.stream.codec_context
        rate = original.rate
        if codec == "libopus" or (codec in _LOSSY and rate not in _RATES):
            rate = _RATES[-1]
        self._layout = _LAYOUTS.get(original.layout.nb_channels, "stereo")
        if is_unlabelled(original.layout):
            fate = "all mixed to" if self._layout == "stereo" else "written in their order as"
            notices.warn(
                f"its {original.layout.nb_channels} sound channels have no layout, so they are "
                f"{fate} {self._layout}; for another mix, give it with --audio",
                source.path,
            )
        stream = output.add_stream(codec, rate, layout=self._layout)
        assert isinstance(stream, AudioStream)
        encoder = stream.codec_context
        if codec in _LOSSY:
            encoder.bit_rate = _BITS_PER_CHANNEL * encoder.layout.nb_channels
        elif codec == "flac":
            encoder.format = av.AudioFormat("s32")
        if source.track == 0:
            stream.disposition = Disposition.default
        for key in source.stream.metadata.keys() & {"language", "title"}:
            stream.metadata[key] = source.stream.metadata[key]
        self._stream, self._output, self._rate = stream, output, rate
        self._blocks = source.blocks(start, rate, self._layout)
        self._waiting = np.zeros((0, 1), np.float32)
        self._written = 0  # samples

    def write_until(self, seconds: float) -> None:
        """`seconds` counts from the start of the export."""
        while (wanted := round(seconds * self._rate) - self._written) > 0:
            block = self._waiting if len(self._waiting) else next(self._blocks, None)
            if block is None:
                return
            block, self._waiting = block[:wanted], block[wanted:]
            frame = av.AudioFrame.from_ndarray(block.reshape(1, -1), "flt", self._layout)
            frame.rate, frame.time_base = self._rate, Fraction(1, self._rate)
            frame.pts = self._written
            self._written += len(block)
            self._output.mux(self._stream.encode(frame))

    def finish(self) -> None:
        self._output.mux(self._stream.encode(None))
