"""Mixes down audio whose channels have no stated positions.

FFmpeg would guess a layout from their count, and drop those that it took for LFE or height.
"""

import av
import numpy as np
from av.audio.frame import AudioFrame
from av.audio.layout import AudioLayout

_NO_POSITION = ("NONE", "UNK", "UNSD", "USR", "AMBI")  # how FFmpeg's names for such channels start
_CENTRE_GAIN = 0.5**0.5  # −3 dB in each speaker


def is_unlabelled(layout: AudioLayout) -> bool:
    """One or two channels are mono or stereo, whether or not they say so."""
    return layout.nb_channels > 2 and any(
        channel.name.startswith(_NO_POSITION) for channel in layout.channels
    )


def stereo_mix(frame: AudioFrame) -> AudioFrame:
    """The first two channels left and right, and the rest in the centre. It cannot clip."""
    count = frame.layout.nb_channels
    stored = frame.to_ndarray()
    samples = (stored.T if frame.format.is_planar else stored.reshape(-1, count)).astype(np.float32)
    if stored.dtype.kind != "f":
        samples /= 2.0 ** (8 * stored.itemsize - 1)
    if stored.dtype.kind == "u":
        samples -= 1
    mix = samples[:, :2] + _CENTRE_GAIN * samples[:, 2:].sum(axis=1, keepdims=True)
    mix /= 1 + _CENTRE_GAIN * (count - 2)
    mixed = av.AudioFrame.from_ndarray(mix.reshape(1, -1), "flt", "stereo")
    mixed.rate, mixed.pts = frame.rate, frame.pts
    if frame.time_base:
        mixed.time_base = frame.time_base
    return mixed
