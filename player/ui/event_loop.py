"""The window's loop: act on events, ask the session for a picture, draw it, and sleep."""

import contextlib
import ctypes
import logging
import math
import signal
import sys
import threading
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from ..base.arrays import Size
from ..base.errors import log
from ..pipeline.preparing import PreparedFrame
from ..playback.controller import Viewer
from ..playback.session import Session
from ..renderers.interface import Placement
from ..renderers.screen import Screen, View
from ..tonemapping.tone_map import ToneMap
from .input.events import InputHandler
from .input.keymap import Keymap
from .notices import Notices
from .window import Window, open_window

if TYPE_CHECKING:
    pass

_STUCK = 1.0  # seconds after one signal, from when another interrupts the loop
_WHILE_COMPILING = 0.02  # seconds between turns
_LONGEST_SLEEP = 0.25  # seconds. Python sees Ctrl-C only once glfw's wait has returned.


@dataclass(frozen=True)
class WindowOptions:
    size: Size | None = None  # None takes the picture's shape.
    fullscreen: bool = False
    show_ui: bool = True
    backend: str = "auto"
    keys: Mapping[str, list[str]] = field(default_factory=dict)  # by action


def run(session: Session, options: WindowOptions) -> None:
    """Play in a window until the user quits or the session is over."""
    with open_event_loop(session, options) as window:
        while not (window.viewer.is_done or session.finished):
            window.turn()


@contextlib.contextmanager
def open_event_loop(session: Session, options: WindowOptions) -> Iterator["EventLoop"]:
    keymap = Keymap(options.keys)
    with contextlib.ExitStack() as stack:
        desktop = stack.enter_context(
            open_window(
                session.player.clip.name,
                session.player.clip.info.display_size,
                size=options.size,
                fullscreen=options.fullscreen,
                vsync=not session.options.untimed,
            )
        )
        session.wake = desktop.wake
        stack.enter_context(_punctual_waits())
        notices = stack.enter_context(_notices_from_log(desktop))
        viewer = Viewer(session, desktop, notices, has_panels=options.show_ui)
        stack.enter_context(_quitting_on_signals(viewer))
        needs_shader = session.player.look.needs_shader
        screen = Screen(desktop.context, options.backend, needs_shader=needs_shader)
        stack.callback(screen.close)
        overlay = None
        if options.show_ui:
            _show_first_picture(viewer, screen)
            from .panels.overlay import Panels

            overlay = stack.enter_context(contextlib.closing(Panels(viewer, keymap)))
        yield EventLoop(viewer, screen, overlay, InputHandler(viewer, keymap, overlay))


def _show_first_picture(viewer: Viewer, screen: Screen) -> None:
    """If it is ready. It need not wait for the panels, which take a while to load."""
    if screen.is_ready(patience=_LONGEST_SLEEP * 2):
        viewer.session.update(screen.renderer)
    if (prepared := viewer.player.prepared) and (placement := viewer.placement):
        screen.draw(prepared.frame, prepared.tone_map, placement, viewer.desktop.size)
        viewer.desktop.swap()


class _Composition(NamedTuple):
    """All that decides the window's pixels, but for the panels."""

    size: Size
    prepared: PreparedFrame
    placement: Placement
    view: View
    wipe: tuple[ToneMap, int] | None  # the left side's tone, and the column where it ends


class EventLoop:
    def __init__(
        self, viewer: Viewer, screen: Screen, overlay: "Panels | None", controls: InputHandler
    ) -> None:
        self.viewer, self.overlay = viewer, overlay
        self._screen, self._controls = screen, controls
        self._is_hurried = False  # The next frame was due as soon as the last was drawn.
        self._drawn: _Composition | None = None
        viewer.desktop.on_exposure(self._on_exposure)

    def turn(self) -> None:
        """Once round the loop."""
        session, desktop, overlay = self.viewer.session, self.viewer.desktop, self.overlay
        has_input = self._controls.dispatch()
        has_frame = self._screen.is_ready() and session.update(self._screen.renderer)
        is_stale = has_frame or (has_input and self._compose() != self._drawn)
        if overlay and (
            has_input or overlay.is_due(has_frame=has_frame, is_hurried=self._is_hurried)
        ):
            is_stale |= overlay.update()
        if is_stale and not desktop.is_minimised:
            self._redraw()
        if has_frame:
            session.presented()
        desktop.set_title(session.player.clip.name)
        desktop.set_cursor(self._controls.cursor())
        if not (self.viewer.is_done or session.finished):
            for_movie = session.wait_seconds() if self._screen.is_ready() else _WHILE_COMPILING
            self._is_hurried = for_movie <= 0
            for_panels = overlay.wait_seconds() if overlay else math.inf
            with self.viewer.reporting():  # glfw raises for a dropped name that is not UTF-8.
                desktop.wait(min(for_movie, for_panels, _LONGEST_SLEEP))

    def _on_exposure(self) -> None:
        if self.overlay:
            self.overlay.update()
        self._redraw()

    def _compose(self) -> _Composition | None:
        viewer = self.viewer
        prepared, placement, wipe = viewer.player.prepared, viewer.placement, None
        if not (prepared and placement):
            return None
        if viewer.wipe:
            tone_map = viewer.wipe.left_tone_map(viewer.player, self._screen.renderer)
            wipe = tone_map, viewer.wipe.column(viewer.stage[0])
        view = View(viewer.channel, "false_colour" in viewer.aids, prepared.scene.average)
        return _Composition(viewer.desktop.size, prepared, placement, view, wipe)

    def _redraw(self) -> None:
        self._drawn = self._compose()
        if self._drawn:
            self._draw_picture(self._drawn)
        else:
            self.viewer.desktop.clear()
        if self.overlay:
            self.overlay.paint()
        self.viewer.desktop.swap()

    def _draw_picture(self, composition: _Composition) -> None:
        size, prepared, placement, view, wipe = composition
        left_tone_map, split = wipe or (prepared.tone_map, 0)
        for tone_map, columns in (
            (left_tone_map, (0, split)),
            (prepared.tone_map, (split, size[0])),
        ):
            self._screen.draw(prepared.frame, tone_map, placement, size, view=view, columns=columns)


@contextlib.contextmanager
def _punctual_waits() -> Iterator[None]:
    """Unless asked for a 1 ms tick, Windows ends waits only every 15.6 ms: most of a frame."""
    with contextlib.ExitStack() as undo:
        if sys.platform == "win32":
            timers = ctypes.WinDLL("winmm")
            timers.timeBeginPeriod(1)
            undo.callback(timers.timeEndPeriod, 1)
        yield


@contextlib.contextmanager
def _notices_from_log(desktop: Window) -> Iterator[Notices]:
    notices, level = Notices(desktop.wake), log.level
    log.setLevel(min(log.getEffectiveLevel(), logging.INFO))
    log.addHandler(notices)
    try:
        yield notices
    finally:
        log.removeHandler(notices)
        log.setLevel(level)


@contextlib.contextmanager
def _quitting_on_signals(viewer: Viewer) -> Iterator[None]:
    """Ctrl-C and SIGTERM end the loop as q does, so that the report and the look are saved."""
    is_main_thread = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if is_main_thread else ()

    times: list[float] = []

    def stop(*_: object) -> None:
        times.append(time.monotonic())
        if times[-1] - times[0] > _STUCK:  # as in a user's operator that never returns
            raise KeyboardInterrupt
        viewer.quit()

    before = {number: signal.signal(number, stop) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler or signal.SIG_DFL)
