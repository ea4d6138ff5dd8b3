"""Smooths the jump when late statistics correct a provisional scene."""

import math
from dataclasses import replace

import numpy as np

from ...base.arrays import Floats
from ...tonemapping.scene import Scene

_TIME_CONSTANT = 0.15  # seconds
_UNSEEN = 0.004  # in ln Y: under half a code


class Easing:
    """Holds the offset between the scene shown and the exact one, and lets it decay."""

    def __init__(self) -> None:
        self._offset: Floats | None = None
        self._since = 0.0

    @property
    def is_active(self) -> bool:
        return self._offset is not None

    def reset(self) -> None:
        self._offset = None

    def begin(self, shown: Scene, corrected: Scene, shown_at: float) -> None:
        self._offset, self._since = _logs(shown) - _logs(corrected), shown_at

    def apply(self, scene: Scene, now: float) -> Scene:
        if self._offset is None:
            return scene
        offset = self._offset * math.exp((self._since - now) / _TIME_CONSTANT)
        if np.abs(offset).max() < _UNSEEN:
            self.reset()
            return scene
        average, mean, minimum, peak = map(float, np.exp(_logs(scene) + offset))
        minimum, peak = min(minimum, average), max(peak, average)
        return replace(scene, average=average, mean=mean, minimum=minimum, peak=peak)


def _logs(scene: Scene) -> Floats:
    return np.log([scene.average, scene.mean, scene.minimum, scene.peak])
