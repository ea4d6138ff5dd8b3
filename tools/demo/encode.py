"""Writes a frame as a small OpenEXR file.

DWAA stores the cosine transform of each 8 by 8 block, much as JPEG does. A compression level
high enough to fit the movie into a package would turn the dark room and the sky into blocks. So
the coefficients are rounded here, in steps that follow each block's brightness, and DWAA at a
low level finds them already round.
"""

from fractions import Fraction
from pathlib import Path

import numpy as np
import OpenEXR
from gpu import Floats

STEP = 0.064  # higher is smaller and coarser; this keeps the movie under 9.5 MB
DWA_LEVEL = 150.0  # just enough to absorb the rounding to half floats
ROUND_UP_FROM = 0.65  # above a half, because zeros are the cheapest to store
DARKEST = 1e-4

BLOCK = 8
_INDEX = np.arange(BLOCK)
_COSINES = np.cos(np.pi * np.outer(_INDEX, _INDEX + 0.5) / BLOCK)
DCT = _COSINES / np.linalg.norm(_COSINES, axis=1, keepdims=True)
# Finer detail takes coarser steps, and a block's mean takes the finest.
STEP_BY_FREQUENCY = 1 + 0.1 * np.add.outer(_INDEX, _INDEX)
STEP_BY_FREQUENCY[0, 0] = 0.5
TO_YCBCR = np.array([(0.2126, 0.7152, 0.0722), (-0.1146, -0.3854, 0.5), (0.5, -0.4542, -0.0458)])


def write_frame(path: Path, picture: Floats, frame_rate: int) -> None:
    """Write linear RGB as half floats with DWAA compression."""
    header = {
        "type": OpenEXR.scanlineimage,
        "compression": OpenEXR.DWAA_COMPRESSION,
        "dwaCompressionLevel": DWA_LEVEL,
        "framesPerSecond": Fraction(frame_rate),
    }
    pixels = np.ascontiguousarray(_rounded(picture), np.float16)
    OpenEXR.File(header, {"RGB": pixels}).write(str(path))


def _rounded(picture: Floats) -> Floats:
    height, width, _ = picture.shape
    padded = np.pad(picture, ((0, -height % BLOCK), (0, -width % BLOCK), (0, 0)), "edge")
    signal = _to_perceptual(padded) @ TO_YCBCR.T
    blocks = signal.reshape(len(signal) // BLOCK, BLOCK, -1, BLOCK, 3).transpose(0, 2, 4, 1, 3)

    # The block's darkest pixel has a say too, or ringing beside a highlight would reach black.
    luma = blocks[:, :, :1]
    mean, darkest = luma.mean(axis=(3, 4), keepdims=True), luma.min(axis=(3, 4), keepdims=True)
    brightness = np.minimum(np.minimum(mean, 2 * darkest), 1)
    # Powers of two, since DWAA keeps the values that have the fewest bits set.
    steps = 2 ** np.round(np.log2(STEP * STEP_BY_FREQUENCY * brightness))
    exact = DCT @ blocks @ DCT.T
    rounded = np.sign(exact) * steps * np.floor(np.abs(exact) / steps + 1 - ROUND_UP_FROM)

    signal = (DCT.T @ rounded @ DCT).transpose(0, 3, 1, 4, 2).reshape(padded.shape)
    return _to_linear(signal @ np.linalg.inv(TO_YCBCR).T)[:height, :width]


def _to_perceptual(linear: Floats) -> Floats:
    """Apply DWAA's own curve: a power up to 1 and a logarithm above."""
    linear = np.maximum(linear, DARKEST)
    return np.where(linear < 1, linear ** (1 / 2.2), 1 + np.log(linear) / 2.2)


def _to_linear(signal: Floats) -> Floats:
    signal = np.maximum(signal, DARKEST ** (1 / 2.2))
    linear: Floats = np.where(signal < 1, signal**2.2, np.exp(2.2 * (signal - 1)))
    return linear
