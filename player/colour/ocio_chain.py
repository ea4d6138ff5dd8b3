"""An OpenColorIO processor's operations, as the steps of a chain."""

import copy
from typing import Any

import numpy as np
import PyOpenColorIO as Ocio

from . import ocio
from .luts.chain import ChainBuilder, UnsupportedError

_TETRAHEDRAL = Ocio.INTERP_TETRAHEDRAL, Ocio.INTERP_BEST


def add_processor(processor: ocio.Processor, chain: ChainBuilder) -> None:
    """Raises UnsupportedError for one that mixes channels by a formula, as much of ACES does."""
    # As its CPU processor runs them: an inverse LUT has become a forward one.
    for each in processor.getOptimizedProcessor(Ocio.OPTIMIZATION_DEFAULT).createGroupTransform():
        _add(chain, each)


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
            if alone.hasChannelCrosstalk() and not isinstance(operation, Ocio.CDLTransform):
                raise UnsupportedError
            chain.function(ocio.function_of(alone))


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
