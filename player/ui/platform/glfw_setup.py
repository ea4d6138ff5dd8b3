"""Starts GLFW on a display server that works, and makes a window with the best OpenGL it has."""

import ctypes
import functools
import importlib
import os
import sys
from collections.abc import Callable
from typing import Any

from ...base.arrays import Size
from ...base.errors import Error, NoDisplay, UsageError, log

try:
    import glfw
except ImportError as error:
    raise NoDisplay(
        "cannot load the window library (on Debian or Ubuntu, install libx11-6)"
    ) from error

__all__ = ["create_window", "decoded", "glfw", "is_wayland", "wayland_display", "xlib"]

_DRIVER_ADVICE = (
    "update the graphics driver"
    if sys.platform in ("win32", "darwin")
    else "on Debian or Ubuntu, install libgl1, libegl1 and libgl1-mesa-dri"
)
_CONTEXTS = (
    {
        glfw.CONTEXT_VERSION_MAJOR: 3,
        glfw.CONTEXT_VERSION_MINOR: 3,
        glfw.OPENGL_PROFILE: glfw.OPENGL_CORE_PROFILE,
        glfw.OPENGL_FORWARD_COMPAT: True,  # macOS gives a core context in no other way.
    },
    # Enough to show the CPU back end's pixels. The driver gives the newest that it has.
    {glfw.CONTEXT_VERSION_MAJOR: 2, glfw.CONTEXT_VERSION_MINOR: 1},
)
_PARTS_OF_GL_3 = ("GL_ARB_framebuffer_object", "GL_ARB_vertex_array_object", "GL_ARB_texture_rg")
_WINDOW_HINTS = {
    glfw.ALPHA_BITS: 0,
    glfw.DEPTH_BITS: 0,
    glfw.STENCIL_BITS: 0,
    # Windows and macOS keep full screen above all else, so there it must go when it loses focus.
    glfw.AUTO_ICONIFY: sys.platform in ("win32", "darwin"),
}
_VARIANT = "PYGLFW_LIBRARY_VARIANT"


def create_window(title: str, size: Callable[[], Size], *, visible: bool = True) -> Any:
    """A GLFW handle. `size` is called once GLFW can tell of the monitors."""
    try:
        return _create(title, size, visible)
    except UsageError:  # from `size`
        glfw.terminate()
        raise
    except Error as first:
        if not _switch_display_server():
            raise
        log.debug("trying the other display server, since %s", first)
        try:
            return _create(title, size, visible)
        except NoDisplay:
            raise first from None


def is_wayland() -> bool:
    return bool(glfw.get_platform() == glfw.PLATFORM_WAYLAND)


def wayland_display() -> int:
    return int(glfw.get_wayland_display())  # type: ignore[no-untyped-call]


@functools.cache
def xlib() -> ctypes.CDLL | None:
    try:
        return ctypes.CDLL("libX11.so.6")
    except OSError:
        return None


def decoded(text: str | bytes) -> str:
    return text.decode(errors="replace") if isinstance(text, bytes) else text


def _create(title: str, size: Callable[[], Size], visible: bool) -> Any:
    # Most of these are features that a platform lacks, such as window positions on Wayland.
    causes = ["no cause was given"]

    def note(_code: int, text: str) -> None:
        causes[0] = decoded(text)

    glfw.set_error_callback(note)
    glfw.init_hint(glfw.COCOA_CHDIR_RESOURCES, False)
    if not glfw.init():
        raise NoDisplay("there is no display for a window")
    for context in _CONTEXTS:
        glfw.default_window_hints()
        for hint, value in {**_WINDOW_HINTS, **context, glfw.VISIBLE: visible}.items():
            glfw.window_hint(hint, value)
        for hint in (glfw.X11_CLASS_NAME, glfw.X11_INSTANCE_NAME, glfw.WAYLAND_APP_ID):
            glfw.window_hint_string(hint, "hdrplay")
        if handle := glfw.create_window(*size(), title, None, None):
            if not (lacking := _lacking_extensions(handle)):
                return handle
            causes[0] = f"the driver lacks {lacking[0]}"
    glfw.terminate()
    raise Error(
        f"cannot open a window with OpenGL 2.1 or later ({causes[0]}); {_DRIVER_ADVICE}, "
        "or use hdrplay export, which needs no OpenGL"
    )


def _lacking_extensions(handle: Any) -> list[str]:
    if glfw.get_window_attrib(handle, glfw.CONTEXT_VERSION_MAJOR) >= 3:
        return []
    glfw.make_context_current(handle)
    return [name for name in _PARTS_OF_GL_3 if not glfw.extension_supported(name)]


def _switch_display_server() -> bool:
    """From Wayland to X11, or the other way round. False if the other is not there to try."""
    has_wayland = glfw.platform_supported(glfw.PLATFORM_WAYLAND)
    if not (has_wayland or glfw.platform_supported(glfw.PLATFORM_X11)):
        return False
    if not os.environ.get("DISPLAY" if has_wayland else "WAYLAND_DISPLAY"):
        return False
    # The wheel holds one library for each, and chooses between them when it is imported.
    before, os.environ[_VARIANT] = os.environ.get(_VARIANT), "x11" if has_wayland else "wayland"
    try:
        importlib.reload(sys.modules["glfw.library"])
        importlib.reload(glfw)
    except ImportError:
        return False
    finally:
        del os.environ[_VARIANT]
        os.environ.update({} if before is None else {_VARIANT: before})
    if has_wayland:  # A system's own library may hold both.
        glfw.init_hint(glfw.PLATFORM, glfw.PLATFORM_X11)
    return True
