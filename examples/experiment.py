"""A whole experiment: a local operator and an adaptation, tried live and then scored.

    python examples/experiment.py [SOURCE]

With no source, it takes the demo. Edit and save this file while it plays. Closing the window scores
it as saved, against three baselines, and writes experiment.tex and experiment.png.
"""

import runpy
import sys
from typing import Annotated

import numpy as np

import hdrplay

BASELINES = ["reinhard_local", "durand", "mantiuk08"]
REC709 = np.array([0.2126, 0.7152, 0.0722], "f4")  # from linear RGB to luminance


def box_mean(plane, radius):
    for _ in range(2):  # down, and then across
        sums = np.pad(plane, ((radius + 1, radius), (0, 0)), "edge").cumsum(0, "f8")
        plane = (sums[2 * radius + 1 :] - sums[: len(plane)]).T / (2 * radius + 1)
    return plane


def guided(
    rgb,
    scene,
    contrast: Annotated[float, hdrplay.Range(0.2, 1, "The share that the base keeps.")] = 0.7,
    detail: Annotated[float, hdrplay.Range(0, 3, "The gain of the texture.")] = 1.4,
):
    """Compresses a base layer, which a guided filter finds, and raises the detail."""
    luminance = np.maximum(rgb @ REC709, scene.average / 1000)
    stops, radius = np.log2(luminance / scene.average), 1 + len(rgb) // 30
    mean = box_mean(stops, radius)
    variance = box_mean(stops**2, radius) - mean**2
    edge = variance / (variance + 0.25)  # Steps of over half a stop stay in the base.
    base = box_mean(edge, radius) * stops + box_mean((1 - edge) * mean, radius)
    light = 0.2 * np.exp2(contrast * base + detail * (stops - base))
    return rgb * (light / (1 + light) / luminance)[..., None]


guided.image = True


def weights(frames, seconds: Annotated[float, hdrplay.Range(0.05, 2, "Its reach each way.")] = 1):
    """A bell around the frame shown, which stops at cuts."""
    return np.maximum(1 - (frames.time / seconds) ** 2, 0) ** 2 * (frames.shot == 0)


def score(clip):
    saved = runpy.run_path(__file__)  # with the edits made while it played
    operators, adapt = [saved["guided"], *BASELINES], saved["weights"]
    sweep = {"adapt": ["none", adapt]}
    hdrplay.score(clip, operators, sweep=sweep, output="experiment.tex", overwrite=True)
    still = clip[len(clip) // 2 :][:1]
    hdrplay.score(still, operators, sheet="experiment.png", overwrite=True)


if __name__ == "__main__":
    with hdrplay.open(sys.argv[1]) if sys.argv[1:] else hdrplay.demo() as clip:
        hdrplay.play(clip, operator=f"{__file__}:guided", adapt=f"{__file__}:weights")
        print("Scoring, for experiment.tex and experiment.png")
        score(clip)
