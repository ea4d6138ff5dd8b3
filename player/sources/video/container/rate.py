"""A video's nominal frame rate."""

import itertools
import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from av.video.stream import VideoStream

from ....model.clip import DEFAULT_FPS
from .streams import open_container, packets_of, require_video_stream

_MOST_FPS = 1000  # FFmpeg gives this for a stream of milliseconds that states no rate.
_MEASURED = 300  # packets
_LEAST_STEADY = 0.85  # of a period, from one frame to the next
_FEW = 0.05  # of the frames. So few that come sooner are faults, and not the rate.
_LEAST_FILLED = 0.75  # of the periods
_MARGIN = 0.9  # of the shortest time between frames, since a shorter may come
_FINEST = 3  # periods for a frame. Each costs as much to show.
_ROUNDING = 0.0015  # seconds


def frame_rate(path: Path, stream: VideoStream) -> float:
    """With a variable frame rate, the timestamps take precedence."""
    rates = stream.guessed_rate, stream.average_rate
    fps = next((float(rate) for rate in rates if rate and 0 < rate < _MOST_FPS), None)
    if fps is None:
        return _measured(path)
    # Matroska states a frame's nanoseconds, from which FFmpeg makes 19001/317 of 60000/1001.
    ntsc = round(fps * 1.001) * 1000 / 1001
    return ntsc if math.isclose(fps, ntsc, rel_tol=5e-7) else fps


def fitted_period(period: float, runs: Sequence[Sequence[float]]) -> float:
    """One in which no two frames start, from the nominal one and the times of runs of frames."""
    seconds = np.concatenate(runs)
    gaps = np.concatenate([np.diff(np.unique(run)) for run in runs])

    def error(period: float) -> float:
        return float(np.abs(seconds / period - np.rint(seconds / period)).mean())

    other = min(period * 1.001, period / 1.001, key=error)  # A header may say 24 for 23.976.
    period = other if error(other) < error(period) / 2 else period
    if not len(gaps):
        return period
    least, usual = float(gaps.min()), float(np.median(gaps))
    if np.mean(gaps < _LEAST_STEADY * period) < _FEW:
        return (
            period
            if period >= _LEAST_FILLED * usual
            else period * max(int(least / period + 0.1), 1)
        )
    halves = gaps / (period / 2)  # as where each field has a packet
    if np.abs(halves - np.maximum(np.rint(halves), 1)).max() * period / 2 < _ROUNDING:
        return period / 2
    return max(_MARGIN * least, min(usual, period) / _FINEST)


def _measured(path: Path) -> float:
    """The mean over its first frames."""
    with open_container(path) as container:
        stream = require_video_stream(container, path)
        packets = itertools.islice(packets_of(container, stream), _MEASURED)
        stamps = {packet.pts for packet in packets if packet.pts is not None}
        seconds = (max(stamps, default=0) - min(stamps, default=0)) * (stream.time_base or 0)
    fps = float((len(stamps) - 1) / seconds) if seconds else 0
    return fps if 0 < fps < _MOST_FPS else DEFAULT_FPS
