"""A renderer's OpenGL context: an off-screen one that it owns, or a window's."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import moderngl

from ...base.errors import Error, cause, log
from . import current

EGL_DEVICES = 4  # how many to try: the first may be a display controller with no OpenGL


class OffScreen:
    """An OpenGL 3.3 context that needs no display, and is current only while in use."""

    def __init__(self) -> None:
        with current.suspended(), _default_context_kept():
            self.ctx = _create()

    @contextmanager
    def current(self) -> Iterator[None]:
        with current.suspended(), self.ctx:
            yield

    def close(self) -> None:
        with current.suspended():
            self.ctx.release()


class WindowContext:
    """A window's context. It is current already, but the UI draws in it too."""

    def __init__(self, ctx: moderngl.Context) -> None:
        self.ctx = ctx
        self.window: moderngl.Framebuffer | None = ctx.screen or ctx.fbo

    @contextmanager
    def current(self) -> Iterator[None]:
        self.ctx.enable_only(moderngl.NOTHING)
        try:
            yield
        finally:
            if self.window:
                self.window.use()

    def close(self) -> None:
        """The window closes it."""


def _create() -> moderngl.Context:
    attempts: list[dict[str, Any]] = [{}]
    remedy = "update the graphics driver"
    if sys.platform not in ("win32", "darwin"):
        # EGL finds every GL function itself, so libGL, and with it X11, need not be installed.
        egl = {"backend": "egl", "libegl": current.EGL_LIBRARY, "libgl": current.EGL_LIBRARY}
        attempts = [{**egl, "device_index": index} for index in range(EGL_DEVICES)]
        remedy = (
            "install libegl1 and libgl1-mesa-dri (Debian, Ubuntu) "
            "or mesa-libEGL and mesa-dri-drivers (Fedora)"
        )
    failures = []
    for settings in attempts:
        try:
            return moderngl.create_context(330, standalone=True, **settings)
        except Exception as failure:  # glcontext raises nothing narrower.
            log.debug("no OpenGL context with %s", settings, exc_info=True)
            failures.append(cause(failure))
    raise Error(f"OpenGL 3.3 is not available: {failures[0]}; {remedy}, or use --backend cpu")


@contextmanager
def _default_context_kept() -> Iterator[None]:
    """A new context becomes what `moderngl.get_context()` gives, which would mislead a caller."""
    store = vars(moderngl)["_store"]
    default = store.default_context
    try:
        yield
    finally:
        store.default_context = default
