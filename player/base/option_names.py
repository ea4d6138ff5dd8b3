"""Names an option in a message as its reader would write it: as a flag, or as a keyword."""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar

_is_for_python = ContextVar("is_for_python", default=False)


def option(name: str, value: str | bool = "") -> str:
    if _is_for_python.get():
        written = f'"{value}"' if value and isinstance(value, str) else value
        return f"{name.replace('-', '_')}={written}"
    return f"--{name} {value}" if value and isinstance(value, str) else f"--{name}"


@contextlib.contextmanager
def as_keywords() -> Iterator[None]:
    token = _is_for_python.set(True)
    try:
        yield
    finally:
        _is_for_python.reset(token)
