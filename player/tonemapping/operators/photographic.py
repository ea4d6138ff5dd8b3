"""What `cinema` and `natural` share: two parameters, and a smooth maximum."""

import math
from typing import TypeVar

import numpy as np

from ...base.arrays import Floats
from ...base.parameters import Number
from ..tone_map import Shoulder

Stops = TypeVar("Stops", float, Floats)

DETAIL = Number(
    "detail", 1.0, "How much local contrast is restored. 0 gives one curve for the whole picture.",
    low=0, high=2, step=0.1, label="local contrast",
)  # fmt: skip
HIGHLIGHT_COLOUR = Number(
    "highlight_colour", 0.5, "Higher keeps bright colours rich, and lower lets them pale sooner.",
    low=0, high=1, step=0.05,
)  # fmt: skip


def shoulder_for(highlight_colour: float, softness: float = 1.0) -> Shoulder:
    usual = Shoulder()
    return Shoulder(usual.width * softness, usual.bleed * (2 - 2 * highlight_colour) ** 2)


def soft_positive(stops: Stops, sharpness: float = 1.0) -> Stops:
    """`max(stops, 0)`, with its corner rounded over about 2 / `sharpness` stops each way."""
    if isinstance(stops, float):  # NumPy takes far longer over one number.
        return max(stops, 0) + math.log2(1 + 2 ** -abs(stops * sharpness)) / sharpness
    rounded: Floats = np.logaddexp2(0, np.multiply(stops, sharpness)) / sharpness
    return rounded
