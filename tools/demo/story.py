"""Where the camera is, and whether the lamp is on, in each frame."""

import math

import numpy as np
from gpu import Floats

FRAME_COUNT = 120
FRAME_RATE = 24
LAMP_FRAME = 21  # the first frame with the lamp on; frames count from 1
FIELD_OF_VIEW = math.radians(76)  # across the picture

# Control points of one Bézier curve: x, y, z in metres, the bearing in degrees right of the
# door, and how far the horizon lies below the picture's centre, in picture widths.
PATH = np.array(
    [
        (-0.7, 1.45, -4.3, 57, 0.00),
        (-0.8, 1.45, -4.5, 55, 0.00),
        (-1.1, 1.45, -5.2, 36, 0.01),
        (-1.3, 1.45, -6.4, 21, 0.02),
        (-0.9, 1.45, -4.8, 16, 0.03),
        (-0.2, 1.40, -1.4, 7, 0.05),
        (0.0, 1.30, 2.0, 4, 0.06),
        (0.0, 1.25, 2.7, 4, 0.06),
    ]
)


def lamp_level(frame: int) -> float:
    """Return 0 to 1: the filament takes three frames to warm up."""
    return float(np.interp(frame - LAMP_FRAME, (-1, 0, 1, 2), (0, 0.5, 0.85, 1)))


def camera(frame: int, width: int, height: int) -> tuple[Floats, Floats]:
    """Return the eye, and the vectors that (column, row, 1) weight to give a pixel's ray."""
    progress = (frame - 1) / (FRAME_COUNT - 1)
    points = PATH
    while len(points) > 1:  # de Casteljau's algorithm
        points = (1 - progress) * points[:-1] + progress * points[1:]
    eye, bearing, shift = points[0, :3], math.radians(points[0, 3]), points[0, 4]

    # The lens shifts instead of tilting, which keeps verticals upright.
    pixel = 2 * math.tan(FIELD_OF_VIEW / 2) / width
    forward = np.array((math.sin(bearing), 0, math.cos(bearing)))
    right = pixel * np.array((math.cos(bearing), 0, -math.sin(bearing)))
    down = pixel * np.array((0, -1, 0))
    top_left = forward - right * width / 2 - down * (height / 2 + shift * width)
    return eye, np.stack((right, down, top_left))
