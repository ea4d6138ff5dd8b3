"""An OpenColorIO view in place of the operator: its own GLSL, or a chain for the CPU."""

import functools
from concurrent.futures import Future
from dataclasses import replace
from typing import Any

from ..colour import ocio, ocio_chain
from ..colour.display import DisplayTarget
from ..colour.luts.chain import Chain, ChainBuilder
from ..colour.ocio_shader import shader_of
from ..kernels import background
from .tone_map import ColourShader

Names = tuple[str, str, str, str]  # the config, display, view and input space


def curve_for(
    names: Names, target: DisplayTarget, exposure: float, *, backend: str
) -> ColourShader | Chain:
    processor = _processor(ocio.config(names[0]), *names[1:], target.name)
    if backend == "gl":
        return replace(_shader(processor), gain=2**exposure)
    chain = background.baked(_baking(processor), f"the view {names[2]}")
    return replace(chain, gain=2**exposure)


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
def _shader(processor: ocio.Processor) -> ColourShader:
    return ColourShader(shader_of(processor, "managed_view"))
