"""The GLFW window: its OpenGL context, size, title and clipboard."""

import contextlib
import sys
import threading
from collections.abc import Callable, Iterator
from typing import Any

import moderngl

from ..base.arrays import Size
from ..base.errors import Error, NoDisplay
from ..base.text import escaped

_NULL: Any = None  # glfw takes it for "no window" or "no monitor", though its types do not say so.
_DRIVER_ADVICE = (
    "update the graphics driver"
    if sys.platform in ("win32", "darwin")
    else "on Debian or Ubuntu, install libgl1, libegl1 and libgl1-mesa-dri"
)
_COMFORTABLE_SIZE = (1280, 720)  # A small picture is enlarged toward this, by a whole factor.
_SMALLEST_DEFAULT_SIZE = (480, 270)
_SHARE_OF_MONITOR = 0.9
_ROOM_FOR_CONTROLS = (640, 360)  # in points


try:
    import glfw
except ImportError as error:
    raise NoDisplay(
        "cannot load the window library (on Debian or Ubuntu, install libx11-6)"
    ) from error


class Window:
    """Only `wake` may be called from another thread."""

    def __init__(self, handle: Any) -> None:
        self.handle = handle
        self._windowed: tuple[int, int, int, int] | None = None  # where full screen returns to
        self._title = ""
        self._cursor = "arrow"
        self._cursors: dict[str, Any] = {
            "arrow": None,
            "none": None,
            "text": glfw.create_standard_cursor(glfw.IBEAM_CURSOR),
            "sideways": glfw.create_standard_cursor(glfw.HRESIZE_CURSOR),
            "crosshair": glfw.create_standard_cursor(glfw.CROSSHAIR_CURSOR),
        }
        self._closing = threading.Lock()
        self._is_closed = False
        self._is_waiting = False
        self._redraw: Callable[[], None] = lambda: None
        glfw.set_window_refresh_callback(handle, self._on_exposure)
        glfw.set_framebuffer_size_callback(handle, self._on_exposure)
        glfw.set_window_content_scale_callback(handle, self._on_exposure)
        glfw.make_context_current(handle)
        moderngl.init_context(_Loader())
        self.context = moderngl.get_context()

    @property
    def size(self) -> Size:
        """In pixels, which on some screens are finer than the window's own units."""
        width, height = glfw.get_framebuffer_size(self.handle)
        return max(width, 1), max(height, 1)

    @property
    def scale(self) -> float:
        """Pixels to a point. It is less than the screen asks if the controls would not fit."""
        asked: float = glfw.get_window_content_scale(self.handle)[0]
        fitting = min(side / room for side, room in zip(self.size, _ROOM_FOR_CONTROLS, strict=True))
        return max(min(asked, fitting), 1)

    @property
    def is_minimised(self) -> bool:
        return bool(glfw.get_window_attrib(self.handle, glfw.ICONIFIED))

    def to_pixels(self, x: float, y: float) -> tuple[float, float]:
        (width, height), (across, down) = self.size, glfw.get_window_size(self.handle)
        return x * width / max(across, 1), y * height / max(down, 1)

    def set_title(self, source_name: str) -> None:
        if (title := _title_for(source_name)) != self._title:
            self._title = title
            glfw.set_window_title(self.handle, title)

    def set_cursor(self, shape: str) -> None:
        """One of "arrow", "text", "sideways", "crosshair" and "none"."""
        if shape != self._cursor:
            self._cursor = shape
            mode = glfw.CURSOR_HIDDEN if shape == "none" else glfw.CURSOR_NORMAL
            glfw.set_input_mode(self.handle, glfw.CURSOR, mode)
            glfw.set_cursor(self.handle, self._cursors[shape])

    def copy(self, text: str) -> None:
        glfw.set_clipboard_string(_NULL, printable(text))

    def paste(self) -> str:
        return _decoded(glfw.get_clipboard_string(_NULL) or "")

    def set_fullscreen(self, on: bool) -> None:
        if on == (self._windowed is not None):
            return
        if self._windowed:
            glfw.set_window_monitor(self.handle, _NULL, *self._windowed, glfw.DONT_CARE)
            self._windowed = None
            return
        x, y = glfw.get_window_pos(self.handle)  # (0, 0) on Wayland, which keeps it secret
        width, height = glfw.get_window_size(self.handle)
        if monitor := _monitor_at(x + width // 2, y + height // 2):
            self._windowed = x, y, width, height
            mode = glfw.get_video_mode(monitor)
            glfw.set_window_monitor(self.handle, monitor, 0, 0, *mode.size, mode.refresh_rate)

    def on_exposure(self, redraw: Callable[[], None]) -> None:
        """macOS and Windows stay inside `wait` during a resize, so it must draw from there."""
        self._redraw = redraw

    def clear(self) -> None:
        self.context.screen.clear(viewport=(0, 0, *self.size))

    def swap(self) -> None:
        glfw.swap_buffers(self.handle)

    def wait(self, seconds: float) -> None:
        """Run the callbacks of any events, waiting this long for the first."""
        self._is_waiting = True
        try:
            if seconds > 0:
                glfw.wait_events_timeout(seconds)
            else:
                glfw.poll_events()
        finally:
            self._is_waiting = False

    def wake(self) -> None:
        """End a `wait`."""
        with self._closing:
            if not self._is_closed:
                glfw.post_empty_event()

    def close(self) -> None:
        with self._closing:
            self._is_closed = True

    def _on_exposure(self, *_: object) -> None:
        if self._is_waiting:  # Otherwise an action caused it, and the loop sees the new size.
            self._redraw()


@contextlib.contextmanager
def open_window(
    source_name: str, picture: Size, *, size: Size | None, fullscreen: bool, vsync: bool
) -> Iterator[Window]:
    """A window of `size`, or else in the picture's shape."""
    # Most of these are features that a platform lacks, such as window positions on Wayland.
    errors = ["no cause was given"]

    def note(_code: int, text: str) -> None:
        errors[0] = _decoded(text)

    _start_glfw(note)
    try:
        handle = _create_window(_title_for(source_name), size or _default_size(picture))
        if not handle:
            raise Error(f"cannot open an OpenGL 3.3 window ({errors[0]}); {_DRIVER_ADVICE}")
        with contextlib.closing(Window(handle)) as window:
            # Wayland never tears, and there a swap that waits blocks while the window is hidden.
            glfw.swap_interval(int(vsync and not _is_wayland()))
            window.set_fullscreen(fullscreen)
            yield window
    finally:
        glfw.terminate()


def load_driver() -> None:
    """Open and close an unseen window, so that the real one opens at once."""
    _start_glfw(lambda _code, _text: None)
    glfw.window_hint(glfw.VISIBLE, False)
    if handle := _create_window("", (1, 1)):
        glfw.destroy_window(handle)
    glfw.default_window_hints()


def _start_glfw(on_error: Callable[[int, str], None]) -> None:
    glfw.set_error_callback(on_error)
    glfw.init_hint(glfw.COCOA_CHDIR_RESOURCES, False)
    if not glfw.init():
        raise NoDisplay("there is no display for a window")


def window_size_for(picture: Size, room: Size, scale: float = 1) -> Size:
    """In the picture's shape and within `room`. `scale` is the window's units to a point."""

    def factor_to_fit(limits: tuple[float, ...]) -> float:
        return min(limit / side for limit, side in zip(limits, picture, strict=True))

    enlarged = max(int(factor_to_fit(tuple(side * scale for side in _COMFORTABLE_SIZE))), 1)
    factor = min(enlarged, factor_to_fit(tuple(side * _SHARE_OF_MONITOR for side in room)))
    width, height = (
        min(max(round(side * factor), least), most)
        for side, least, most in zip(picture, _SMALLEST_DEFAULT_SIZE, room, strict=True)
    )
    return width, height


def printable(text: str) -> str:
    """A file's name may hold bytes that are not UTF-8, and C libraries take only UTF-8."""
    return text.encode(errors="replace").decode()


class _Loader:
    """Gives moderngl the context that glfw made, whether it is GLX, EGL, WGL or Apple's."""

    def load_opengl_function(self, name: str) -> object:
        return glfw.get_proc_address(name) or 0

    def __enter__(self) -> None: ...

    def __exit__(self, *_: object) -> None: ...

    def release(self) -> None: ...


def _create_window(title: str, size: Size) -> Any:
    for hint, value in {
        glfw.CONTEXT_VERSION_MAJOR: 3,
        glfw.CONTEXT_VERSION_MINOR: 3,
        glfw.OPENGL_PROFILE: glfw.OPENGL_CORE_PROFILE,
        glfw.OPENGL_FORWARD_COMPAT: True,  # macOS gives a core context in no other way.
        glfw.ALPHA_BITS: 0,
        glfw.DEPTH_BITS: 0,
        glfw.STENCIL_BITS: 0,
        glfw.AUTO_ICONIFY: False,  # Full screen stays while the user works on another monitor.
    }.items():
        glfw.window_hint(hint, value)
    for hint in (glfw.X11_CLASS_NAME, glfw.X11_INSTANCE_NAME, glfw.WAYLAND_APP_ID):
        glfw.window_hint_string(hint, "hdrplay")
    return glfw.create_window(*size, title, None, None)


def _default_size(picture: Size) -> Size:
    monitor = glfw.get_primary_monitor()
    if not monitor:
        return window_size_for(picture, _COMFORTABLE_SIZE)
    _, _, width, height = glfw.get_monitor_workarea(monitor)
    scale = max(glfw.get_monitor_content_scale(monitor)[0], 1)
    if _is_wayland():  # Windows are measured in points, but monitors in pixels.
        return window_size_for(picture, (int(width / scale), int(height / scale)))
    return window_size_for(picture, (width, height), 1 if sys.platform == "darwin" else scale)


def _monitor_at(x: int, y: int) -> Any:
    for monitor in glfw.get_monitors():
        left, top, width, height = glfw.get_monitor_workarea(monitor)
        if left <= x < left + width and top <= y < top + height:
            return monitor
    return glfw.get_primary_monitor()


def _decoded(text: str | bytes) -> str:
    return text.decode(errors="replace") if isinstance(text, bytes) else text


def _is_wayland() -> bool:
    return bool(glfw.get_platform() == glfw.PLATFORM_WAYLAND)


def _title_for(source_name: str) -> str:
    return f"{escaped(source_name)} - hdrplay"
