"""Finds a user's function, and turns whatever their code raises into one line."""

import contextlib
import functools
import inspect
import re
import sys
import traceback
import types
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from ...base.errors import Error, cause, hint
from ...base.files import note_read
from ...base.machine import expanded
from ...base.setting import option
from ...base.watchdog import Watchdog

SHADER_SUFFIX = ".glsl"


class PluginError(Error):
    """A user's operator or adaptation cannot be loaded, or has failed."""


@dataclass(frozen=True)
class UserFunction:
    call: Callable[..., Any]
    name: str  # FILE.py:FUNCTION, if it came from a file
    file: Path | None = None

    @classmethod
    def of(cls, function: Callable[..., Any]) -> Self:
        return cls(function, getattr(function, "__name__", type(function).__name__))

    @classmethod
    def in_file(cls, path: Path, name: str, first_argument: str) -> Self:
        """Run the file as it is now, and take the function from it."""
        path = full_path(path)
        module = _run(path)
        function = vars(module).get(name)
        if not callable(function):
            own = [
                key
                for key, each in vars(module).items()
                if inspect.isfunction(each) and each.__module__ == module.__name__
            ]
            remedy = hint(name, own) if own else f"add def {name}({first_argument})"
            raise PluginError(f"{path}: it has no function {name!r}; {remedy}")
        return cls(function, f"{path}:{name}", path)

    @functools.cached_property
    def source(self) -> str:
        """The name of its file, as a traceback has it."""
        code = getattr(self.call, "__code__", None)
        return str(self.file) if self.file else code.co_filename if code else self.name

    @functools.cached_property
    def place(self) -> str:
        """For the start of a message."""
        code = getattr(self.call, "__code__", None)
        if code and code.co_filename == self.source:
            return f"{self.source}, {code.co_name}() at line {code.co_firstlineno}"
        return self.name

    @property
    def summary(self) -> str | None:
        described = inspect.isroutine(self.call) and inspect.getdoc(self.call)
        return described.splitlines()[0] if described else None


def needs_opengl(path: Path | None) -> PluginError:
    return PluginError(
        f"{path}: a shader runs only on OpenGL, and not on the cpu back end; "
        f"use {option('backend', 'gl')}"
    )


def names_code(text: str) -> bool:
    """Whether a setting's value is a file to run, and so no built-in name."""
    return ":" in text or text.strip().lower().endswith((".py", SHADER_SUFFIX))


def split_name(text: str, usual_function: str) -> tuple[Path, str] | None:
    """The two parts of FILE.py:FUNCTION or FILE.py. None for anything else."""
    if text.lower().endswith(".py"):
        return Path(text), usual_function
    file, _, function = text.rpartition(":")  # the last colon, since a drive has one too
    return (Path(file), function) if file and function.isidentifier() else None


def short_name(name: str, file: Path | None) -> str:
    """Without its folder."""
    return file.name + name.removeprefix(str(file)) if file else name


def full_path(path: Path) -> Path:
    """Symlinks are not resolved, since an editor may replace the file behind one."""
    return expanded(path).absolute()


def read(path: Path) -> bytes:
    note_read(path)
    try:
        return path.read_bytes()
    except (OSError, ValueError) as error:
        raise PluginError(f"{path}: cannot read it: {cause(error)}; check the name") from error


def _run(path: Path) -> types.ModuleType:
    """Compiles the source itself: a stale .pyc looks valid after an edit within the same second."""
    source = read(path)
    name = f"hdrplay_user_operator_{zlib.crc32(bytes(path)):08x}"
    if name not in sys.modules:  # Its imports may take seconds, but only this once.
        return _module_of(name, path, source)
    return _loading_watchdog(path, source).call((), lambda: _module_of(name, path, source))


@functools.lru_cache(maxsize=2)  # an operator's and an adaptation's
def _loading_watchdog(path: Path, _source: bytes) -> Watchdog:
    return Watchdog(str(path))


def _module_of(name: str, path: Path, source: bytes) -> types.ModuleType:
    module = types.ModuleType(name)
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # Dataclasses look their module up there.
    with reported(str(path), str(path)):
        exec(compile(source, str(path), "exec", dont_inherit=True), vars(module))
    return module


@contextlib.contextmanager
def reported(source: str, place: str, remedy: tuple[str, str] | None = None) -> Iterator[None]:
    """Turn whatever the user's code raises into one line, with the last line of theirs it ran.

    `remedy` is a pattern, and the advice for a message that matches it.
    """
    try:
        yield
    except KeyboardInterrupt:
        raise
    except BaseException as error:  # sys.exit too, which would close the player
        lines = [
            line
            for frame, line in traceback.walk_tb(error.__traceback__)
            if frame.f_code.co_filename == source
        ]
        text = str(error)
        if isinstance(error, SyntaxError) and error.filename == source and error.lineno:
            lines, text = [error.lineno], error.msg
        where = f"{source}, line {lines[-1]}" if lines else place
        what = ": ".join(filter(None, [type(error).__name__, " ".join(text.split())]))
        advice = f"; {remedy[1]}" if remedy and re.search(remedy[0], text) else ""
        raise PluginError(f"{where}: {what}{advice}") from error
