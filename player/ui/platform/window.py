"""The GLFW window: its OpenGL context, size, title and clipboard."""

import contextlib
import ctypes
import math
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

import glfw
import moderngl

from ...base import notices
from ...base.arrays import Size
from ...base.errors import Error
from ...base.text import escaped
from . import screens
from .glfw_setup import create_window, decoded, is_wayland, wayland_display
from .wayland_presentation import Presentation
from .window_colour import WindowColour, ask_for_hdr_bits

_NULL: Any = None  # glfw takes it for "no window" or "no monitor", though its types do not say so.
_SAME_SHAPE = 0.01  # the relative difference in aspect that is not worth a new size
_RECONFIGURING = 1.0  # seconds that a compositor may take to answer a change of mode
_WHILE_LOCATING = 0.02  # seconds between turns, since its answer does not end GLFW's wait
# A change of GLFW's cursor mode drops a move that is on its way, so the next click goes astray.
# Windows may draw a pointer with no alpha at all as a black square.
_BLANK_POINTER: Any = (16, 16, [[(0, 0, 0, 1)] * 16, *[[(0, 0, 0, 0)] * 16] * 15])


class Window:
    """Only `wake` may be called from another thread."""

    def __init__(
        self,
        handle: Any,
        fitted_to: Size | None,
        *,
        fullscreen: bool,
        vsync: bool,
        screen: int | None,
    ) -> None:
        """`fitted_to` is the picture that gave it its size, unless the user chose one."""
        self.handle = handle
        self._fitted_to, self._fitted_with_panel = fitted_to, False
        # Any other size is the user's. All are kept, since a window manager answers late.
        self._own_sizes = [tuple(glfw.get_window_size(handle))]
        self._windowed: tuple[int, int, int, int] | None = None  # where full screen returns to
        self._reconfigured_at = -math.inf
        self._screen, self._is_locating = screen, False
        self._located_by = math.inf  # the time of the swap that will tell the window's screen
        self._title = ""
        self._cursor = "arrow"
        self._cursors: dict[str, Any] = {
            "arrow": None,
            "none": glfw.create_cursor(_BLANK_POINTER, 0, 0),
            "text": glfw.create_standard_cursor(glfw.IBEAM_CURSOR),
            "sideways": glfw.create_standard_cursor(glfw.HRESIZE_CURSOR),
            "crosshair": glfw.create_standard_cursor(glfw.CROSSHAIR_CURSOR),
        }
        self._waking = threading.Lock()
        self._is_woken = self._is_asleep = self._is_waiting = False
        self._redraw: Callable[[], None] = lambda: None
        self._swap_period: float | None = None
        self._measure()
        glfw.set_window_pos_callback(handle, self._on_move)
        glfw.set_window_refresh_callback(handle, self._on_exposure)
        glfw.set_framebuffer_size_callback(handle, self._on_exposure)
        glfw.set_window_content_scale_callback(handle, self._on_exposure)
        glfw.set_window_iconify_callback(handle, self._on_exposure)
        glfw.make_context_current(handle)
        moderngl.init_context(_Loader())
        self.context = moderngl.get_context()
        self.colour = WindowColour(handle, self.context)
        flush: Any = glfw.get_proc_address("glFlush")
        self._flush = ctypes.CFUNCTYPE(None)(flush)
        # Wayland never tears, and there a swap that waits blocks while the window is hidden.
        self._swap_waits = vsync and not is_wayland()
        glfw.swap_interval(int(self._swap_waits))
        self._presentation, self._vsync = None, vsync
        if is_wayland():
            self._presentation = Presentation(wayland_display(), glfw.get_wayland_window(handle))
        self.set_fullscreen(fullscreen)
        if not is_wayland():  # Elsewhere the window opens on that screen, and may be moved off it.
            self._screen = None

    def _measure(self) -> None:
        """Only after a change, since on X11 each question is a round trip to the server."""
        width, height = glfw.get_framebuffer_size(self.handle)
        # In pixels, which on some screens are finer than the window's own units.
        self.size: Size = max(width, 1), max(height, 1)
        # The pixels to a point that the system asks for.
        self.content_scale = max(float(glfw.get_window_content_scale(self.handle)[0]), 1)
        self.is_minimised = bool(glfw.get_window_attrib(self.handle, glfw.ICONIFIED))
        self._on_move()

    @property
    def swap_period(self) -> float:
        """About the seconds between the refreshes that a swap may wait for, or 0 if unknown."""
        if self._swap_period is None:
            monitor = self._monitor() if self._swap_waits else None
            mode = glfw.get_video_mode(monitor) if monitor else None
            self._swap_period = 1 / mode.refresh_rate if mode and mode.refresh_rate > 0 else 0.0
        return self._swap_period

    @property
    def is_reconfiguring(self) -> bool:
        """Wayland applies a change of mode at the next swap, and GLFW may not ask for one."""
        return is_wayland() and time.monotonic() - self._reconfigured_at < _RECONFIGURING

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
            glfw.set_cursor(self.handle, self._cursors[shape])

    def copy(self, text: str) -> None:
        glfw.set_clipboard_string(_NULL, printable(text))

    def paste(self) -> str:
        return decoded(glfw.get_clipboard_string(_NULL) or "")

    def set_fullscreen(self, on: bool) -> None:
        """On Wayland it may take a few calls, with swaps between them."""
        if on == (self._windowed is not None):
            self._is_locating, self._located_by = False, math.inf
            return
        self._reconfigured_at = time.monotonic()
        if self._windowed:
            glfw.set_window_monitor(self.handle, _NULL, *self._windowed, glfw.DONT_CARE)
            self._windowed = None
        elif self._is_located():
            self._fill_monitor()
        self._measure()

    def _is_located(self) -> bool:
        """Wayland tells of no move, so only a new swap can say which screen the window is on."""
        presentation, has_choice = self._presentation, len(glfw.get_monitors()) > 1
        if self._screen or not (has_choice and presentation and presentation.is_offered):
            return True
        self._is_locating, since = True, self._located_by
        return presentation.outputs_at >= since or time.monotonic() - since > _RECONFIGURING

    def _fill_monitor(self) -> None:
        if monitor := self._monitor():
            self._windowed = *glfw.get_window_pos(self.handle), *glfw.get_window_size(self.handle)
            mode = glfw.get_video_mode(monitor)
            glfw.set_window_monitor(self.handle, monitor, 0, 0, *mode.size, mode.refresh_rate)

    def refit(self, picture: Size, panel: int) -> None:
        """Take a picture's new shape, about the same centre, unless the user has set the size.

        It grows to the right for a `panel` of so many pixels, if that would take half its width.
        """
        if not self._fitted_to or self._windowed:
            return
        keeps_shape = _is_same_shape(picture, self._fitted_to)
        if keeps_shape and bool(panel) == self._fitted_with_panel:
            return
        width, height = glfw.get_window_size(self.handle)
        is_maximised = glfw.get_window_attrib(self.handle, glfw.MAXIMIZED)
        if is_maximised or (width, height) not in self._own_sizes:
            return
        x, y = glfw.get_window_pos(self.handle)
        monitor = self._monitor()
        picture = self._fitted_to if keeps_shape else picture
        across, down = screens.default_size(picture, monitor)
        panel_width = round(panel * width / self.size[0])  # in the window's own units
        across += panel_width if across <= 2 * panel_width else 0
        self._fitted_to, self._fitted_with_panel = picture, bool(panel)
        if not keeps_shape:
            x, y = x + (width - across) // 2, y + (height - down) // 2
        if (across, down) != self._own_sizes[-1]:
            self._resize((x, y), (across, down), monitor)

    def _monitor(self) -> Any:
        """The chosen one, while it is plugged in, or else the one that the window is on."""
        if self._screen and self._screen <= len(glfw.get_monitors()):
            return screens.numbered(self._screen)
        if self._presentation:
            return screens.of_outputs(self._presentation.outputs)
        x, y = glfw.get_window_pos(self.handle)
        width, height = glfw.get_window_size(self.handle)
        return screens.at_point(x + width // 2, y + height // 2)

    def _resize(self, corner: tuple[int, int], size: Size, monitor: Any) -> None:
        """As near to that top left corner as keeps it on the monitor, with its title bar."""
        self._reconfigured_at = time.monotonic()
        self._own_sizes.append(size)
        glfw.set_window_size(self.handle, *size)
        self._measure()
        if not monitor or is_wayland():  # There, only the compositor places a window.
            return
        left, top, across, down = glfw.get_monitor_workarea(monitor)
        title_bar = glfw.get_window_frame_size(self.handle)[1]
        x = max(min(corner[0], left + across - size[0]), left)
        y = max(min(corner[1], top + down - size[1]), top + title_bar)
        glfw.set_window_pos(self.handle, x, y)

    def on_exposure(self, redraw: Callable[[], None]) -> None:
        """macOS and Windows stay inside `wait` during a resize, so it must draw from there."""
        self._redraw = redraw

    def clear(self) -> None:
        self.context.screen.clear(viewport=(0, 0, *self.size))

    def hold(self, seconds: float) -> None:
        """Let the GPU get on with what has been drawn, and sleep."""
        until = time.perf_counter() + seconds
        self._flush()
        time.sleep(max(until - time.perf_counter(), 0))

    def swap(self, on_shown: Callable[[float, float], None] | None = None) -> None:
        """On Wayland, a later `wait` tells when this was shown, and the refresh period."""
        if self._is_locating:
            self._located_by = min(self._located_by, time.monotonic())
        if self._presentation:
            self._presentation.ask(on_shown if self._vsync else None)
        glfw.swap_buffers(self.handle)

    def wait(self, seconds: float) -> None:
        """Run the callbacks of any events, waiting this long for the first."""
        with self._waking:
            self._is_asleep = sleeps = seconds > 0 and not self._is_woken
        seconds = min(seconds, _WHILE_LOCATING) if self._is_locating else seconds
        self._is_waiting = True
        try:
            if sleeps:
                glfw.wait_events_timeout(seconds)
            else:
                glfw.poll_events()
        finally:
            with self._waking:  # The turn that follows sees all the news so far.
                self._is_woken = self._is_asleep = self._is_waiting = False
        if self._presentation:
            self._presentation.dispatch()

    def wake(self) -> None:
        """End this `wait`, or else the next."""
        with self._waking:
            if self._is_asleep and not self._is_woken:
                glfw.post_empty_event()
            self._is_woken = True

    def close(self) -> None:
        if self._presentation:
            self._presentation.close()
        self.colour.close()

    def _on_move(self, *_: object) -> None:
        self._swap_period = None  # It may be on another monitor.

    def _on_exposure(self, *_: object) -> None:
        self._measure()
        # Outside a wait, an action caused it, and the loop sees the new size.
        if self._is_waiting and not self.is_minimised:
            self._redraw()


@contextlib.contextmanager
def open_window(
    source_name: str,
    picture: Size,
    *,
    size: Size | None,
    fullscreen: bool,
    vsync: bool,
    screen: int | None = None,
) -> Iterator[Window]:
    """A window of `size`, or else in the picture's shape."""

    def once_connected() -> Size:
        ask_for_hdr_bits()
        monitor = screens.numbered(screen) if screen else glfw.get_primary_monitor()
        chosen = size or screens.default_size(picture, monitor)
        if screen and not is_wayland():
            screens.open_centred(monitor, chosen)
        elif screen and not fullscreen:
            notices.warn("Wayland places a window itself, so --screen counts only in full screen")
        return chosen

    handle = create_window(_title_for(source_name), once_connected)
    try:
        window = Window(
            handle, None if size else picture, fullscreen=fullscreen, vsync=vsync, screen=screen
        )
        with contextlib.closing(window):
            yield window
    finally:
        glfw.terminate()


def load_driver() -> None:
    """Open and close an unseen window, so that the real one opens at once."""
    with contextlib.suppress(Error):  # A fault in the source is the first thing to tell.
        glfw.destroy_window(create_window("", lambda: (1, 1), visible=False))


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


def _is_same_shape(one: Size, other: Size) -> bool:
    return math.isclose(one[0] / one[1], other[0] / other[1], rel_tol=_SAME_SHAPE)


def _title_for(source_name: str) -> str:
    return f"{escaped(source_name)} - hdrplay"
