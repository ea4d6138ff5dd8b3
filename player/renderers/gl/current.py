"""Saves and restores this thread's current OpenGL context, through the platform's own API.

moderngl can make its own contexts current, but cannot always restore another library's.
"""

import ctypes
import functools
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from ctypes import c_int, c_void_p
from dataclasses import dataclass
from typing import Any

Handles = tuple[int | None, ...]  # what makes a context current; the last is the context

EGL_LIBRARY = "libEGL.so.1"
_EGL_DRAW, _EGL_READ = 0x3059, 0x305A


@dataclass(frozen=True)
class _ContextApi:
    """EGL, GLX, WGL or CGL."""

    getters: tuple[Callable[[], int | None], ...]
    setter: Any
    has_display: bool = False  # Its first argument is needed even to make nothing current.

    def current(self) -> Handles:
        return tuple(get() for get in self.getters)

    def make_current(self, handles: Handles) -> None:
        self.setter(*map(c_void_p, handles))

    def drop(self) -> None:
        handles = self.current()
        if handles[-1]:
            kept = handles[:1] if self.has_display else ()
            self.make_current(kept + (None,) * (len(handles) - len(kept)))


@contextmanager
def suspended() -> Iterator[None]:
    """No context is current inside. The previous one is restored afterwards."""
    before = [(api, api.current()) for api in _apis()]
    for api, _ in before:
        api.drop()  # EGL refuses a thread that has a GLX context, and the other way round.
    try:
        yield
    finally:
        for api, _ in before:
            api.drop()
        for api, handles in before:
            if handles[-1]:
                api.make_current(handles)


@functools.cache
def _apis() -> list[_ContextApi]:
    found = []
    if sys.platform == "win32":
        wgl = ctypes.WinDLL("opengl32")
        getters = _getter(wgl.wglGetCurrentDC), _getter(wgl.wglGetCurrentContext)
        found.append(_ContextApi(getters, wgl.wglMakeCurrent))
    elif sys.platform == "darwin":
        cgl = ctypes.CDLL("/System/Library/Frameworks/OpenGL.framework/OpenGL")
        found.append(_ContextApi((_getter(cgl.CGLGetCurrentContext),), cgl.CGLSetCurrentContext))
    else:
        for load in (_egl, _glx):
            with suppress(OSError):  # Without its library, it has no context to restore.
                found.append(load())
    return found


def _egl() -> _ContextApi:
    egl = ctypes.CDLL(EGL_LIBRARY)
    getters = (
        _getter(egl.eglGetCurrentDisplay),
        _getter(egl.eglGetCurrentSurface, _EGL_DRAW),
        _getter(egl.eglGetCurrentSurface, _EGL_READ),
        _getter(egl.eglGetCurrentContext),
    )
    return _ContextApi(getters, egl.eglMakeCurrent, has_display=True)


def _glx() -> _ContextApi:
    glx = ctypes.CDLL("libGL.so.1")
    parts = ("Display", "Drawable", "ReadDrawable", "Context")
    getters = tuple(_getter(glx[f"glXGetCurrent{part}"]) for part in parts)
    return _ContextApi(getters, glx.glXMakeContextCurrent, has_display=True)


def _getter(function: Any, *arguments: int) -> Callable[[], int | None]:
    function.restype = c_void_p
    return functools.partial(function, *map(c_int, arguments))
