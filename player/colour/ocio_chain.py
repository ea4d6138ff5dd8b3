"""An OpenColorIO processor's operations, as the steps of a chain."""

import copy
from typing import Any

import numpy as np
import PyOpenColorIO as Ocio

from . import aces, ocio
from .luts.chain import GLOW, RED_MODIFIER, SHADER_NAME, SURROUND, ChainBuilder, UnsupportedError
from .ocio_shader import shader_of

_TETRAHEDRAL = Ocio.INTERP_TETRAHEDRAL, Ocio.INTERP_BEST
_AP1_WEIGHTS, _REC2100_WEIGHTS = (0.27222872, 0.67408177, 0.05368952), (0.2627, 0.678, 0.0593)
_DIM_GAMMA = 0.9811  # ACES 1, from a dark surround to a dim one
_LEAST_LUMINANCE = 1e-4  # in Rec.2100's surround


def add_processor(processor: ocio.Processor, chain: ChainBuilder) -> None:
    """It must be the first in the chain."""
    # As its CPU processor runs them: an inverse LUT has become a forward one.
    for each in processor.getOptimizedProcessor(Ocio.OPTIMIZATION_DEFAULT).createGroupTransform():
        _add(chain, each)
    if chain.has_formulas:
        chain.shaded_by(shader_of(processor, SHADER_NAME))


def _add(chain: ChainBuilder, operation: Any) -> None:
    is_forward = operation.getDirection() == Ocio.TRANSFORM_DIR_FORWARD
    match operation:
        case Ocio.MatrixTransform() if is_forward:
            matrix = np.reshape(operation.getMatrix(), (4, 4))
            chain.matrix(matrix[:3, :3], np.array(operation.getOffset()[:3]))
        case Ocio.Lut3DTransform() if is_forward:
            values = operation.getData().reshape(*[operation.getGridSize()] * 3, 3)
            chain.cube(values, trilinear=operation.getInterpolation() not in _TETRAHEDRAL)
        case Ocio.Lut1DTransform() if is_forward and _is_plain(operation):
            chain.curves(operation.getData().reshape(-1, 3))
        case Ocio.CDLTransform() if operation.getSat() != 1:
            _add_cdl(chain, operation, is_forward=is_forward)
        case _:
            alone = Ocio.Config.CreateRaw().getProcessor(operation)
            if not alone.hasChannelCrosstalk() or isinstance(operation, Ocio.CDLTransform):
                chain.function(ocio.function_of(alone))
                return
            try:
                _add_formula(chain, operation, is_forward=is_forward)
            except UnsupportedError:
                cpu = alone.getDefaultCPUProcessor()
                chain.call(lambda buffer: cpu.applyRGB(buffer.cast("f")))


def _add_formula(chain: ChainBuilder, operation: Any, *, is_forward: bool) -> None:
    """Those of the usual views, which the library is too slow to play."""
    match isinstance(operation, Ocio.FixedFunctionTransform) and operation.getStyle():
        case Ocio.FIXED_FUNCTION_ACES_OUTPUT_TRANSFORM_20 if is_forward:
            aces.add_output_transform(chain, operation)
        case Ocio.FIXED_FUNCTION_ACES_GLOW_10 if is_forward:
            chain.formula(GLOW)
        case Ocio.FIXED_FUNCTION_ACES_RED_MOD_10 if is_forward:
            chain.formula(RED_MODIFIER)
        case Ocio.FIXED_FUNCTION_ACES_DARK_TO_DIM_10 if is_forward:
            chain.formula(SURROUND, (*_AP1_WEIGHTS, 1, 1e-10, _DIM_GAMMA - 1, 0, 0))
        case Ocio.FIXED_FUNCTION_REC2100_SURROUND:
            (gamma,), least = operation.getParams(), _LEAST_LUMINANCE
            gamma, least = (gamma, least) if is_forward else (1 / gamma, least**gamma)
            chain.formula(SURROUND, (*_REC2100_WEIGHTS, -1, least, gamma - 1, 0, 0))
        case _:
            raise UnsupportedError


def _is_plain(lut: Any) -> bool:
    return not lut.getInputHalfDomain() and lut.getHueAdjust() == Ocio.HUE_NONE


def _add_cdl(chain: ChainBuilder, cdl: Any, *, is_forward: bool) -> None:
    """Its slope, offset and power are curves, and its saturation is a matrix."""
    curves, saturation = copy.deepcopy(cdl), cdl.getSat()
    curves.setSat(1)
    saturation = saturation if is_forward else 1 / max(saturation, 1e-2)
    matrix = saturation * np.identity(3) + (1 - saturation) * np.array(cdl.getSatLumaCoefs())

    def clip() -> None:
        if cdl.getStyle() == Ocio.CDL_ASC:
            chain.function(lambda rgb: rgb.clip(0, 1))

    steps = [lambda: _add(chain, curves), lambda: chain.matrix(matrix), clip]
    for step in steps if is_forward else reversed(steps):
        step()
