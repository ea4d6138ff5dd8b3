"""Compiles one of the two slowest sets of kernels, which nearly every test needs.

python compile_kernels.py drawing|metering
"""

import sys

import numpy as np

import hdrplay
from hdrplay.colour.inverse_eotfs import SRGB
from hdrplay.model.frame import Float, Frame
from hdrplay.renderers.cpu import CpuRenderer
from hdrplay.tonemapping import metering
from hdrplay.tonemapping.tone_map import LUT_KNOTS, Lut, ToneMap


def compile_drawing():
    frame = Frame(Float(np.ones((1, 1, 3), np.float32)))
    CpuRenderer().render(frame, ToneMap(Lut(-1, 1, np.ones(LUT_KNOTS, np.float32)), SRGB), (1, 1))


def compile_metering():
    with hdrplay.demo() as demo:
        metering.meter(demo[0])
        metering.local_histograms(demo[0])


if __name__ == "__main__":
    {"drawing": compile_drawing, "metering": compile_metering}[sys.argv[1]]()
