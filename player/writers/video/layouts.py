"""Chooses an exported track's layout: the source's own, or else one with room for it."""

import contextlib
import io
from pathlib import Path
from typing import NamedTuple

import av
import numpy as np
from av.audio.layout import AudioLayout
from av.audio.stream import AudioStream

from ...base import notices
from ...base.arrays import Floats
from ...base.setting import option
from ...sources.video.audio_track import is_unlabelled

_COMMON = {1: "mono", 2: "stereo", 6: "5.1", 8: "7.1"}  # Every codec takes these.
_TRIAL = 4096  # samples for each channel; far more than a codec's delay
# For a speaker that a layout lacks, by FFmpeg's names. Any other goes to the centre.
_NEAREST = {
    "FL": "FLC WL DL TFL BIL", "FR": "FRC WR DR TFR BIR", "LFE": "LFE2",
    "BL": "SL TBL", "BR": "SR TBR", "BL BR": "BC TBC",
    "SL": "SDL TSL SSL TTL", "SR": "SDR TSR SSR TTR",
}  # fmt: skip
_STAND_INS = {each: to.split() for to, names in _NEAREST.items() for each in names.split()}


class Routing(NamedTuple):
    read: str  # the layout to decode to
    written: str
    mix: Floats | None = None  # (channels read, channels written)


def routing(layout: AudioLayout, container: str, codec: str, source: Path) -> Routing:
    """Tells of any change."""
    count, own = layout.nb_channels, layout.name
    if is_unlabelled(layout):
        written = _COMMON.get(count, "stereo")
        fate = "all mixed to" if written == "stereo" else "written in their order as"
        notices.warn(
            f"its {count} sound channels have no layout, so they are {fate} {written}; "
            "for another mix, give it with --audio",
            source,
        )
        return Routing(written, written)
    if count <= 2:
        return Routing(_COMMON[count], _COMMON[count])
    # AAC and Opus have one name for a lone pair of surrounds, wherever they stand.
    same = own.removesuffix("(side)") if codec in ("aac", "libopus") else own
    for name in (same, own.removesuffix("(side)")):
        if name in _COMMON.values() or _survives(name, container, codec):
            return Routing(own, name)
    for name in ("5.1", "7.1"):
        mix = _mix(layout, AudioLayout(name))
        if np.count_nonzero(mix, axis=0).max() == 1:
            notices.inform(f"its {own} sound is written as {name}, with every channel", source)
            return Routing(own, name, mix)
    notices.warn(
        f"its {own} sound does not fit this format, and is mixed to 7.1; "
        f"a .mov with {option('codec', 'prores')} holds more layouts",
        source,
    )
    return Routing(own, "7.1", mix / mix.sum(axis=0).max())  # So that it cannot clip.


def _mix(layout: AudioLayout, into: AudioLayout) -> Floats:
    speakers = [each.name for each in into.channels]
    mix = np.zeros((layout.nb_channels, len(speakers)), np.float32)
    for row, channel in zip(mix, layout.channels, strict=True):
        names = [channel.name]
        while names[0] not in speakers:
            names = _STAND_INS.get(names[0], ["FC"])
        row[[speakers.index(each) for each in names]] = len(names) ** -0.5
    return mix


def _survives(layout: str, container: str, codec: str) -> bool:
    """Only a trial can tell. Some store no more than a count, and Opus has shuffled 5.0 and 6.1."""
    count, memory = AudioLayout(layout).nb_channels, io.BytesIO()
    tone = np.sin(np.arange(_TRIAL, dtype=np.float32) / 100) / 2  # low enough for an LFE channel
    in_turn = np.kron(np.identity(count, np.float32), tone[:, None])
    with contextlib.suppress(av.FFmpegError, ValueError):
        with av.open(memory, "w", container) as output:
            stream = output.add_stream(codec, 48_000, layout=layout)
            assert isinstance(stream, AudioStream)
            frame = av.AudioFrame.from_ndarray(in_turn.reshape(1, -1), "flt", layout)
            frame.rate, frame.pts = 48_000, 0
            output.mux([*stream.encode(frame), *stream.encode(None)])
        with av.open(io.BytesIO(memory.getvalue()), "r") as written:
            packer = av.AudioResampler("flt")
            frames = [each for read in written.decode(audio=0) for each in packer.resample(read)]
        if frames and frames[0].layout.name == layout:
            heard = np.hstack([each.to_ndarray() for each in frames])[0, : in_turn.size]
            levels = np.abs(heard).reshape(count, _TRIAL, count).sum(axis=1)
            return np.array_equal(levels.argmax(axis=1), range(count))
    return False
