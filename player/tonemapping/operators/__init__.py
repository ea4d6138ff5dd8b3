"""Tone mapping operators, one a file. Adding a file here is all it takes to add an operator."""

import importlib
import pkgutil
from pathlib import Path

from ...base.errors import UsageError
from ..plugins.loading import SHADER_SUFFIX, split_name
from ..plugins.loading import PluginError as OperatorError
from . import user
from .authors import operator_hint
from .registry import EXPOSURE, LDMAX, REGISTRY, Operator

__all__ = ["EXPOSURE", "LDMAX", "REGISTRY", "Operator", "OperatorError", "cycle", "find"]

_FIRST = ("drago", "natural", "reinhard")
_LAST = ("reinhard_local", "durand", "mantiuk08", "bt2446a", "agx", "pbr_neutral")

# A module whose name starts with an underscore is slow to import, and waits until it is needed.
for _module in pkgutil.iter_modules(__path__):
    if not _module.name.startswith("_"):
        importlib.import_module(f".{_module.name}", __name__)


def find(wanted: object) -> Operator:
    """For a built-in name, "FILE.py:FUNCTION", "FILE.glsl" or a function. Files are read anew."""
    if isinstance(wanted, Operator):
        return wanted
    if callable(wanted):
        return user.from_function(wanted)
    text = str(wanted).strip()
    if text.lower() in REGISTRY:
        return REGISTRY[text.lower()]
    if text.lower().endswith(SHADER_SUFFIX):
        from . import _user_shader

        return _user_shader.from_file(Path(text))
    named = split_name(text, "curve")
    if named and named[0].suffix.lower() != SHADER_SUFFIX:
        return user.from_file(*named)
    is_file = ":" in text or Path(text).suffix in (".frag", ".fs")
    remedy = "name your own as FILE.py:FUNCTION or FILE.glsl" if is_file else operator_hint(text)
    raise UsageError(f"there is no operator {wanted!r}; {remedy}")


def cycle() -> list[Operator]:
    """The built-in operators: those that most people want, the rest by name, and the baselines."""
    rest = sorted(REGISTRY.keys() - {*_FIRST, *_LAST})
    return [REGISTRY[name] for name in (*_FIRST, *rest, *_LAST)]
