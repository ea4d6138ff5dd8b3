"""An OpenColorIO view in place of the operator: its own GLSL, or a chain for the CPU."""

import functools
from concurrent.futures import Future
from dataclasses import replace
from typing import Any

import numpy as np

from ..colour import gamuts, ocio, ocio_chain
from ..colour.display import DisplayTarget
from ..colour.luts.chain import Chain, ChainBuilder
from ..colour.ocio_shader import shader_of
from ..kernels import background
from .tone_map import ColourLut, ColourShader, ToneMap

_CUBE_SIZE = 97
_HDR_STOPS = 3  # An HDR view goes on rising for this much longer than the shaper reaches.
_BEYOND_709 = 0.3 * gamuts.to_rec709(gamuts.PRIMARIES["rec2020"]).T  # its three primaries

Names = tuple[str, str, str, str]  # the config, display, view and input space


def curve_for(
    names: Names, target: DisplayTarget, exposure: float, *, backend: str
) -> ColourShader | Chain:
    processor = _processor(ocio.config(names[0]), *names[1:], target.name)
    if backend == "gl":
        return replace(_shader(processor), gain=2**exposure)
    chain = background.baked(_baking(processor), f"the view {names[2]}")
    return replace(chain, gain=2**exposure)


def hurried(tone_map: ToneMap, names: Names, target: DisplayTarget, *, wide: bool) -> ToneMap:
    """For play on the CPU, where a cube is over twice as fast as ACES's formulas, and nearly right.

    A `wide` frame may hold colours outside Rec.709. The formulas serve until the cube is baked.
    """
    if not (isinstance(chain := tone_map.curve, Chain) and chain.shader):
        return tone_map
    processor = _processor(ocio.config(names[0]), *names[1:], target.name)
    if not (baking := _baking_cube(processor, wide, target.is_hdr)).done():
        return tone_map
    cube = baking.result()
    return replace(tone_map, curve=replace(cube, matrix=cube.matrix * chain.gain))


def check(names: Names, target: DisplayTarget) -> None:
    """Raise for a name that the config lacks."""
    config, (_, display, view, space) = ocio.config(names[0]), names
    config.note_reads()
    if space:
        config.from_space(config.space(space))
    if display:
        config.display(display)
    if view:
        _processor(config, display, view, space, target.name)


@functools.lru_cache(maxsize=8)
def _processor(config: ocio.ColourConfig, display: str, view: str, space: str, target: str) -> Any:
    display = config.display(display, target)
    return config.to_view(display, config.view(view, display), space and config.space(space))


@functools.lru_cache(maxsize=4)
def _baking(processor: ocio.Processor) -> Future[Chain]:
    return background.bake(_baked, processor)


def _baked(processor: ocio.Processor) -> Chain:
    ocio_chain.add_processor(processor, chain := ChainBuilder())
    return chain.built()


@functools.lru_cache(maxsize=4)
def _baking_cube(processor: ocio.Processor, wide: bool, hdr: bool) -> Future[ColourLut]:
    return background.bake(_cube, processor, wide, hdr)


def _cube(processor: ocio.Processor, wide: bool, hdr: bool) -> ColourLut:
    """A view bends most where a channel nears 0, so the LUT's primaries are as narrow as may be."""
    view = ocio.function_of(processor)
    beyond, clipped = (view(each).clip(0, 1) for each in (_BEYOND_709, _BEYOND_709.clip(0)))
    needs_wide = wide and not np.allclose(beyond, clipped, atol=1 / 255)
    scale = 2**_HDR_STOPS if hdr else 1
    matrix = gamuts.from_rec709("ap1" if needs_wide else "rec709") / scale
    back = np.linalg.inv(matrix)
    return ColourLut.baked(lambda rgb: view(rgb @ back.T), _CUBE_SIZE, matrix, logarithmic=True)


@functools.lru_cache(maxsize=4)
def _shader(processor: ocio.Processor) -> ColourShader:
    return ColourShader(shader_of(processor, "managed_view"))
