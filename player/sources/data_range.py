"""The values that show as black and as white in a layer of data, such as depth or normals."""

from collections.abc import Iterable

import numpy as np

from ..base.arrays import Floats
from ..model.clip import DataKind
from ..model.frame import Frame

_MOST_SAMPLES = 2**18  # pixels of each frame
_BACKGROUND = 1e9  # Renderers mark "nothing here" with this or more, or with the largest half.
_LARGEST_HALF = 65504.0
_LEAST_PLANE = 0.001  # the share of pixels that makes one depth a plane
_BODY = 99  # percent of the values
_OUTLIER = 4  # times as far as the body reaches


def data_range(frames: Iterable[Frame], kind: DataKind) -> tuple[float, float]:
    """Signed data gets a range that is even around 0."""
    values = np.concatenate([np.zeros(0), *(_samples(frame, kind) for frame in frames)])
    if kind == "mask" or not values.size:
        return (-1.0 if kind == "vector" else 0.0), 1.0
    low, high = float(values.min()), float(values.max())
    if kind == "depth":
        # Antialiasing mixes the far plane into the pixels of an edge.
        body = float(np.percentile(values, _BODY))
        high = body if body > 0 and high > _OUTLIER * body else high
    if kind == "vector" or low < 0 < high:
        reach = _tidy(max(-low, high)) or 1.0
        return -reach, reach
    if kind == "depth" and _tidy(low) < _tidy(high):
        return _tidy(low), _tidy(high)
    return (_tidy(low), 0.0) if low < 0 else (0.0, max(_tidy(high), 1.0))


def _samples(frame: Frame, kind: DataKind) -> Floats:
    every = slice(None, None, max(int((np.prod(frame.size) / _MOST_SAMPLES) ** 0.5), 1))
    sampled = frame.region(every, every).ravel()
    size = np.abs(sampled)
    values: Floats = sampled[
        (size < (np.inf if kind == "id" else _BACKGROUND)) & (size != _LARGEST_HALF)
    ]
    if kind != "depth" or not values.size:
        return values
    return _without_far_plane(_without_emptiness(values))


def _without_emptiness(values: Floats) -> Floats:
    """Some renderers leave 0 where there is nothing, and a data window is padded with it."""
    filled: Floats = values[values != 0]
    is_plane = filled.size and 1 - filled.size / values.size > _LEAST_PLANE
    if not is_plane or filled.min() < 0 < filled.max():
        return values
    # Antialiasing mixes the 0 into the pixels of an edge.
    size = np.abs(filled)
    body = np.percentile(size, 100 - _BODY)
    return filled[size >= body] if size.min() * _OUTLIER < body else filled


def _without_far_plane(values: Floats) -> Floats:
    """A far plane is one value that many pixels share, well behind all the others."""
    farthest = values.max()
    nearer: Floats = values[values < farthest]
    is_plane = nearer.size and 1 - nearer.size / values.size > _LEAST_PLANE
    is_far = is_plane and nearer.max() > 0 and farthest > 1.25 * np.percentile(nearer, _BODY)
    return nearer if is_far else values


def _tidy(value: float) -> float:
    return float(f"{value:.4g}") + 0.0  # never −0
