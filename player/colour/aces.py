"""ACES 2.0's output transform as a link of a chain, with OpenColorIO's figures for it."""

import re
from typing import Any

import numpy as np
import PyOpenColorIO as Ocio

from ..base.arrays import Floats
from . import ocio
from .luts.aces_layout import CELLS_PER_DEGREE, J_POWER, Aces2
from .luts.chain import ACES_2, ChainBuilder, UnsupportedError, log_knots
from .ocio_shader import shader_of

_HUES = 363  # in each table: 360, and three that wrap round
_NUMBER = r"([-\d.e]+)"


def add_output_transform(chain: ChainBuilder, operation: Any) -> None:
    """The library gives its figures only in its GLSL. If that changes, UnsupportedError."""
    raw = Ocio.Config.CreateRaw()
    source, textures = shader_of(raw.getProcessor(operation), "aces")

    def numbers(pattern: str, count: int = 1) -> Floats:
        found = ",".join(re.findall(pattern, source))
        if not found or found.count(",") != count - 1:
            raise UnsupportedError
        return np.array(found.split(","), np.float64)

    tables = {each.values.shape: each.values[0].astype(np.float64) for each in textures.values()}
    if set(tables) != {(1, _HUES, 1), (1, _HUES, 3)}:
        raise UnsupportedError
    figures = Aces2(
        *numbers(rf"nJ = J_ts / {_NUMBER}"),
        *numbers(rf"focusJ = mix\(JMcusp.r, {_NUMBER}"),
        *numbers(rf"slope_gain = {_NUMBER} \*"),
        *numbers(rf"gamma_bottom_inv = {_NUMBER}"),
        *numbers(rf"snJ \* {_NUMBER}"),
        *numbers(rf"nJ \* nJ \+ {_NUMBER}"),
        *numbers(rf"limit, nJ \* {_NUMBER}"),
        *numbers(r"sine_weights = vec3\((.*?)\)", 6),
        *numbers(rf"sine_weights\) \+ {_NUMBER};"),
    )
    hues = numbers(rf"float\[{_HUES}\]\((.*?)\)", _HUES)
    tone_scale = Ocio.FixedFunctionTransform(
        Ocio.FIXED_FUNCTION_ACES_TONESCALE_COMPRESS_20, operation.getParams()[:1]
    )
    matrices = numbers(r"mat3\((.*?)\)", 36).reshape(4, 3, 3).swapaxes(1, 2)
    parts = (
        *(np.pad(each, (0, -len(each) % 4)) for each in (figures, *matrices[1:3].reshape(2, 9))),
        _cells(hues, tables[1, _HUES, 1][:, 0]),
        _cusps(hues, tables[1, _HUES, 3]),
        _gains(raw.getProcessor(tone_scale)),
    )
    entries = np.concatenate([each.ravel() for each in parts])
    chain.matrix(matrices[0]).formula(ACES_2, entries).matrix(matrices[3])


def _cells(hues: Floats, reaches: Floats) -> Floats:
    starts = np.arange(360 * CELLS_PER_DEGREE + 2) / CELLS_PER_DEGREE
    segments = np.searchsorted(hues, starts, "right") - 1
    to_next = np.minimum((hues[segments + 1] - starts) * CELLS_PER_DEGREE, 1)
    reach = np.interp(starts, np.arange(_HUES) - 1, reaches)
    columns = (segments + 1 - to_next)[:-1], reach[:-1], np.diff(reach), 0 * reach[:-1]
    return np.column_stack(columns)


def _cusps(hues: Floats, cusps: Floats) -> Floats:
    slopes = np.diff(cusps, axis=0) / np.maximum(np.diff(hues), 1e-9)[:, None]
    values = cusps[:-1] + slopes * (np.arange(_HUES - 1) - hues[:-1])[:, None]
    return np.pad(np.stack([values, slopes], 1).reshape(-1, 3), ((0, 0), (0, 1)))


def _gains(tone_scale: ocio.Processor) -> Floats:
    knots = log_knots().clip(1e-12)
    lightness = ocio.function_of(tone_scale)(np.outer(100 * knots**J_POWER, (1, 0, 0)))[:, 0]
    gains = (np.nan_to_num(lightness).astype(np.float64) / 100) ** (1 / J_POWER) / knots
    return np.column_stack([gains, np.append(np.diff(gains), 0), 0 * gains, 0 * gains])
