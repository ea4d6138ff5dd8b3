"""One reader for each image format.

A module here that defines `FORMAT` is a reader: adding the file adds the format. All are imported
to probe a file, so each imports its library lazily. Modules whose names start with an underscore
are helpers, imported only by the readers.
"""

import functools
import importlib
import pkgutil
import stat
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

from ...model.clip import ClipInfo
from ...model.frame import Frame
from ...model.input_options import InputOptions
from ..limits import DecodeError
from .image import Format, NoSuchLayer, alpha_image, as_frame_error

_HEAD = 4096  # bytes that a format is recognised by


@functools.cache
def formats() -> tuple[Format, ...]:
    names = [found.name for found in pkgutil.iter_modules(__path__) if found.name[0] != "_"]
    modules = (importlib.import_module(f"{__name__}.{name}") for name in names)
    return tuple(module.FORMAT for module in modules if hasattr(module, "FORMAT"))


@functools.cache
def suffixes() -> frozenset[str]:
    return frozenset(suffix for known in formats() for suffix in known.suffixes)


def recognise(head: bytes) -> Format | None:
    return next((known for known in formats() if known.recognises(head)), None)


def head_of(path: Path) -> bytes:
    """The first bytes of a file, enough to detect its format."""
    with as_frame_error(str(path)), _open(path) as file:
        return file.read(_HEAD)


def read(
    path: Path, options: InputOptions, notify: Callable[[Path, str], None] | None = None
) -> tuple[Frame, ClipInfo]:
    """Decode an image of any format, whatever its extension, or raise FrameError.

    `notify` is given each notice about the file.
    """
    with as_frame_error(str(path)), _open(path) as file:
        found = _format_of(file, path.suffix)
        image = found.read(file, options)
        if options.layer and not image.layers:
            raise NoSuchLayer("it has no layers; leave out --layer")
        if notify:
            for notice in image.notices(options):
                notify(path, notice)
        return image.interpret(found.name, options)


def read_alpha(path: Path, options: InputOptions) -> Frame | None:
    """The alpha of the layer that `read` gives, as grey. None if it has none."""
    with as_frame_error(str(path)), _open(path) as file:
        found = _format_of(file, path.suffix)
        if found.read_alpha:
            image = found.read_alpha(file, options)
        else:
            image = alpha_image(found.read(file, options))
        return image.interpret(found.name, InputOptions(flip=options.flip))[0] if image else None


def _format_of(file: BinaryIO, suffix: str) -> Format:
    head = file.read(_HEAD)
    if not head:
        raise DecodeError("the file is empty")
    found = recognise(head)
    if not found and suffix and suffix.lower() in suffixes():
        raise DecodeError(f"it is damaged: it has no valid {suffix} header")
    if not found:
        known = ", ".join(each.name for each in formats())
        raise DecodeError(f"it is not a picture that hdrplay can read; use one of {known}")
    file.seek(0)
    return found


def _open(path: Path) -> BinaryIO:
    if not stat.S_ISREG(path.stat().st_mode):  # Opening a pipe would block for ever.
        raise DecodeError("it is not an ordinary file; save it as one first")
    return path.open("rb", buffering=0)
