"""A local operator on the CPU: it becomes a gain map for the frame."""

import weakref

import numpy as np

from ...model.frame import Frame
from ...tonemapping import metering
from ...tonemapping.tone_map import GainMap, LocalCurve

# A paused window and the probe draw the same frame again and again.
_known: weakref.WeakKeyDictionary[LocalCurve, tuple[weakref.ref[Frame], GainMap]]
_known = weakref.WeakKeyDictionary()


def gain_map(frame: Frame, curve: LocalCurve) -> GainMap:
    if (known := _known.get(curve)) and known[0]() is frame:
        return known[1]
    luminance = metering.luminance(frame)
    if any(curve.bars):
        inside = curve.bars.between(frame.size)
        display, in_bars = np.zeros_like(luminance), luminance > 0
        in_bars[inside] = False
        display[inside], display[in_bars] = map(
            curve.shown, (luminance[inside], luminance[in_bars])
        )
    else:
        display = curve.shown(luminance)
    _known[curve] = weakref.ref(frame), (result := GainMap(display))
    return result
