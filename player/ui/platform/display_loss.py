"""Gives a last word when the X server goes, since Xlib then ends the process where it stands.

On Wayland, GLFW asks the window to close instead.
"""

import contextlib
import ctypes
import os
from collections.abc import Callable, Iterator

from .glfw_setup import xlib

_Handler = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p)


@contextlib.contextmanager
def on_display_loss(last_word: Callable[[], None]) -> Iterator[None]:
    """It must touch neither the window nor OpenGL. The process ends when it returns."""
    if not (library := xlib()):
        yield
        return

    def end(_display: int) -> int:
        try:
            last_word()
        finally:
            os._exit(1)  # Xlib's own exit would tear libraries down under running threads.

    handler = _Handler(end)  # C holds no reference to it.
    library.XSetIOErrorHandler.restype = ctypes.c_void_p
    before = library.XSetIOErrorHandler(handler)
    try:
        yield
    finally:
        library.XSetIOErrorHandler(ctypes.c_void_p(before))
