"""A user's GLSL file as an operator. Its uniforms are the parameters."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from ...base.parameters import Parameter, Switch
from ..plugins import loading
from ..plugins.arguments import Range, number
from ..plugins.loading import PluginError, needs_opengl
from ..plugins.shader_text import SCENE_FIELDS, ShaderText, Uniform
from ..scene import Scene, quantile_stops
from ..tone_map import UserShader
from .registry import Operator, shared
from .user import ABOUT, RESERVED

_NUMBER = r"[-+−]?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][-+]?\d+)?"
_RANGE = re.compile(rf"[(\[]?(?:from )?(?<![\w.])({_NUMBER})\s*(?:to|\.\.)\s*({_NUMBER})[)\]]?")
_SHARES = np.linspace(0, 1, 101)  # as many as user_scene.glsl has
_LARGEST_INT = 2**31 - 1


def from_file(path: Path) -> Operator:
    path = loading.full_path(path)
    written = loading.read(path).decode("utf-8-sig", "replace")
    text = ShaderText.parsed(written, path)
    parameters = {each: tuple(_parameters(each)) for each in text.uniforms}
    sources = text.source(), text.source(counts_turns=True)
    takes_quantiles = "scene_quantile" in text.body

    def shader(scene: Scene, **keywords: Any) -> UserShader:
        values = {
            text.renamed(uniform.name): _value(uniform, [keywords[each.name] for each in own])
            for uniform, own in parameters.items()
        }
        given: dict[str, Any] = {f"scene_{each}": getattr(scene, each) for each in SCENE_FIELDS}
        given["scene_stops"] = quantile_stops(scene, _SHARES) if takes_quantiles else _SHARES
        return UserShader(path, *sources, values, given)

    def curve(*_: Any, **__: Any) -> NoReturn:
        raise needs_opengl(path)

    heading = re.match(r"\s*//+ *(.+)", written)
    summary = heading[1].strip() if heading else "Your own shader."
    every = tuple(each for own in parameters.values() for each in own)
    return Operator(
        str(path), summary, curve, every, rgb=True, black_box=True, file=path, shader=shader
    )


def _parameters(uniform: Uniform) -> Iterator[Parameter]:
    """A vector has one for each component. The comment holds the range, the help, or both."""
    name, kind, values, comment, place = uniform
    if name in RESERVED:
        raise PluginError(f"{place}: {name!r} is the name of a setting; rename the uniform")
    limits = None
    if kind != "bool" and (found := _RANGE.search(comment)):
        low, high = (float(each.replace("−", "-")) for each in found.groups())
        if not low < high:
            raise PluginError(f"{place}: {name} has the range {found[0]}; put the lower end first")
        limits = Range(low, high)
        if not found.start() or not comment[found.end() :].strip(" ."):
            comment = (comment[: found.start()].rstrip(" ,;:") or comment[found.end() :]).strip()
    about = comment.lstrip(" .,;:-") or ABOUT
    if kind == "bool":
        yield Switch(name, bool(values and values[0]), about)
        return
    unset = min(max(0.0, limits.low), limits.high) if limits else 0.0
    for axis, value in zip("xyzw", values or (unset,) * uniform.size, strict=False):
        full_name = f"{name}_{axis}" if uniform.size > 1 else name
        yield shared(number(full_name, value, about, limits, place, whole=kind == "int"))


def _value(uniform: Uniform, components: list[Any]) -> Any:
    if uniform.kind == "bool":
        return bool(components[0])
    if uniform.kind == "int":
        return int(np.clip(float(components[0]), -_LARGEST_INT, _LARGEST_INT))
    largest = float(np.finfo(np.float32).max)
    floats = tuple(min(max(float(each), -largest), largest) for each in components)
    return floats if uniform.size > 1 else floats[0]
