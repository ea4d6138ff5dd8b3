"""A video's nominal frame rate."""

import itertools
import math
from pathlib import Path

from av.video.stream import VideoStream

from ....model.clip import DEFAULT_FPS
from .streams import open_container, packets_of, require_video_stream

_MOST_FPS = 1000  # FFmpeg gives this for a stream of milliseconds that states no rate.
_MEASURED = 300  # packets


def frame_rate(path: Path, stream: VideoStream) -> float:
    """With a variable frame rate, the timestamps take precedence."""
    rates = stream.guessed_rate, stream.average_rate
    fps = next((float(rate) for rate in rates if rate and 0 < rate < _MOST_FPS), None)
    if fps is None:
        return _measured(path)
    # Matroska states a frame's nanoseconds, from which FFmpeg makes 19001/317 of 60000/1001.
    ntsc = round(fps * 1.001) * 1000 / 1001
    return ntsc if math.isclose(fps, ntsc, rel_tol=5e-7) else fps


def _measured(path: Path) -> float:
    """The mean over its first frames."""
    with open_container(path) as container:
        stream = require_video_stream(container, path)
        packets = itertools.islice(packets_of(container, stream), _MEASURED)
        stamps = {packet.pts for packet in packets if packet.pts is not None}
        seconds = (max(stamps, default=0) - min(stamps, default=0)) * (stream.time_base or 0)
    fps = float((len(stamps) - 1) / seconds) if seconds else 0
    return fps if 0 < fps < _MOST_FPS else DEFAULT_FPS
