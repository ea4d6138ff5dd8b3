"""Tone mapping operators, one a file. Adding a file here is all it takes to add an operator."""

import importlib
import pkgutil
from pathlib import Path

from ...base.errors import UsageError
from . import user
from .authors import operator_hint
from .registry import EXPOSURE, LDMAX, REGISTRY, Operator
from .user import OperatorError

__all__ = ["EXPOSURE", "LDMAX", "REGISTRY", "Operator", "OperatorError", "cycle", "find"]

_FIRST = ("drago", "natural", "reinhard")

# A module whose name starts with an underscore is slow to import, and waits until it is needed.
for _module in pkgutil.iter_modules(__path__):
    if not _module.name.startswith("_"):
        importlib.import_module(f".{_module.name}", __name__)


def find(wanted: object) -> Operator:
    """The operator for a built-in name, "FILE.py:FUNCTION", or a function. Files are read anew."""
    if isinstance(wanted, Operator):
        return wanted
    if callable(wanted):
        return user.from_function(wanted)
    text = str(wanted).strip()
    if text.lower() in REGISTRY:
        return REGISTRY[text.lower()]
    if text.lower().endswith(".py"):
        return user.from_file(Path(text), "curve")
    file, _, function = text.rpartition(":")  # the last colon, since a drive has one too
    if file and function.isidentifier():
        return user.from_file(Path(file), function)
    remedy = "name your own as FILE.py:FUNCTION" if file else operator_hint(text)
    raise UsageError(f"there is no operator {wanted!r}; {remedy}")


def cycle() -> list[Operator]:
    """The built-in operators: those that most people want, and then the rest by name."""
    rest = sorted(REGISTRY.keys() - set(_FIRST))
    return [REGISTRY[name] for name in (*_FIRST, *rest)]
