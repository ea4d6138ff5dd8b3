"""Exposes a frame: many samples of each pixel, and the glare of a lens."""

import numpy as np
import story
from gpu import Floats, Shader
from probes import Probes

FILTER_SIGMA = 0.42  # pixels
GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
# Each halo's radius in picture widths, and its share of the light.
GLARE = ((0.003, 0.005), (0.012, 0.002), (0.04, 0.0004))
BLACK_LEVEL = 3e-4  # the veil of stray light over the whole frame


def expose(view: Shader, probes: Probes, frame: int, size: tuple[int, int], samples: int) -> Floats:
    """Return a frame as linear Rec.709 RGB, top row first."""
    eye, pixel_to_ray = story.camera(frame, *size)
    lamp = story.lamp_level(frame)
    view.set(eye=tuple(eye), pixel_to_ray=tuple(pixel_to_ray.flat))
    view.set(daylight=1.0, lamp=lamp, time=frame / story.FRAME_RATE)
    texture = probes.bind(view, lamp)

    # In a plain mean one bright sample outweighs the rest, and edges are jagged once tone
    # mapped. A mean of fourth roots keeps them smooth.
    roots = np.zeros((size[1], size[0], 4), np.float32)
    for index in range(samples):
        view.set(jitter=_jitter(index, samples), spread=_spread(index, samples))
        roots += np.sqrt(np.sqrt(np.fmax(view.draw(*size)[0], 0)))
    texture.release()
    return _with_glare((roots[..., :3] / samples) ** 4) + BLACK_LEVEL


def _jitter(index: int, count: int) -> tuple[float, float]:
    """Return a point of a spiral whose density is Gaussian."""
    radius = FILTER_SIGMA * np.sqrt(-2 * np.log(1 - (index + 0.5) / count))
    return radius * np.cos(GOLDEN_ANGLE * index), radius * np.sin(GOLDEN_ANGLE * index)


def _spread(index: int, count: int) -> tuple[float, float, float]:
    """Return a point of a spiral that covers the unit sphere evenly."""
    y = 1 - (2 * index + 1) / count
    radius = np.sqrt(1 - y * y)
    return radius * np.cos(GOLDEN_ANGLE * index), y, radius * np.sin(GOLDEN_ANGLE * index)


def _with_glare(picture: Floats) -> Floats:
    height, width, _ = picture.shape
    planes = np.ascontiguousarray(picture.transpose(2, 0, 1))
    halos = sum(
        share
        * (_blur_matrix(height, radius * width) @ planes @ _blur_matrix(width, radius * width))
        for radius, share in GLARE
    )
    return np.transpose(planes + halos, (1, 2, 0))


def _blur_matrix(length: int, radius: float) -> Floats:
    """Return a one-dimensional blur with the long, soft tail of a hyperbolic secant."""
    offsets = np.subtract.outer(np.arange(length), np.arange(length)) / radius
    return np.asarray(1 / (np.pi * radius * np.cosh(np.clip(offsets, -30, 30))), np.float32)
