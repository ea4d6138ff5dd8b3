"""Tone operators, one a file. Adding a file here is all it takes to add an operator."""

import importlib
import pkgutil

from ..errors import UsageError, hint
from .registry import EXPOSURE, LDMAX, REGISTRY, Operator

__all__ = ["EXPOSURE", "LDMAX", "REGISTRY", "Operator", "find"]

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f".{_module.name}", __name__)


def find(wanted: object) -> Operator:
    """The operator for a built-in name, "FILE.py:FUNCTION", or a function."""
    if isinstance(wanted, Operator):
        return wanted
    name = str(wanted).strip().lower()
    if name not in REGISTRY:
        raise UsageError(f"there is no operator {wanted!r}; {hint(name, REGISTRY)}")
    return REGISTRY[name]
