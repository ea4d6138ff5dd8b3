"""The window's loop: act on events, ask the session for a picture, draw it, and sleep."""

import contextlib
import logging
import signal
import threading
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ..arrays import Size
from ..errors import log
from ..pipeline.pictures import Picture
from ..playback.session import Session
from ..render.screen import Screen, View
from .controls import Controls
from .desktop import Desktop, NoDisplay, open_desktop
from .keymap import Keymap
from .notices import Notices
from .viewer import Viewer

if TYPE_CHECKING:
    from .panels.overlay import Overlay

__all__ = ["NoDisplay", "WindowOptions", "run"]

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
    with open_window(session, options) as window:
        while not (window.viewer.is_done or session.finished):
            window.turn()


@contextlib.contextmanager
def open_window(session: Session, options: WindowOptions) -> Iterator["Window"]:
    keymap = Keymap(options.keys)
    with contextlib.ExitStack() as stack:
        desktop = stack.enter_context(
            open_desktop(
                session.sources[session.source_index].name,
                session.player.clip.description.display_size,
                size=options.size,
                fullscreen=options.fullscreen,
                vsync=not session.options.untimed,
            )
        )
        session.wake = desktop.wake
        notices = stack.enter_context(_notices_from_log(desktop))
        viewer = Viewer(session, desktop, notices, has_panels=options.show_ui)
        stack.enter_context(_quitting_on_signals(viewer))
        needs_shader = session.player.look.needs_shader
        screen = Screen(desktop.context, options.backend, needs_shader=needs_shader)
        stack.callback(screen.close)
        overlay = None
        if options.show_ui:
            from .panels.overlay import Overlay

            overlay = stack.enter_context(contextlib.closing(Overlay(viewer, keymap)))
        yield Window(viewer, screen, overlay, Controls(viewer, keymap, overlay))


class Window:
    def __init__(
        self, viewer: Viewer, screen: Screen, overlay: "Overlay | None", controls: Controls
    ) -> None:
        self.viewer, self.overlay = viewer, overlay
        self._screen, self._controls = screen, controls
        viewer.desktop.on_exposure(self._on_exposure)

    def turn(self) -> None:
        """Once round the loop."""
        session, desktop = self.viewer.session, self.viewer.desktop
        is_stale = self._controls.dispatch()
        is_stale |= session.update(self._screen.renderer)
        if self.overlay and (is_stale or self.overlay.wait_seconds() <= 0):
            is_stale |= self.overlay.update()
        if is_stale:
            if not desktop.is_minimised:
                self._redraw()
            session.presented()
        desktop.set_title(session.sources[session.source_index].name)
        desktop.set_cursor(self._controls.cursor())
        sleep = min(session.wait_seconds(), _LONGEST_SLEEP)
        if self.overlay:
            sleep = min(sleep, self.overlay.wait_seconds())
        desktop.wait(0 if self.viewer.is_done or session.finished else sleep)

    def _on_exposure(self) -> None:
        if self.overlay:
            self.overlay.update()
        self._redraw()

    def _redraw(self) -> None:
        desktop = self.viewer.desktop
        if picture := self.viewer.player.picture:
            self._draw_picture(picture, desktop.size)
        else:
            desktop.clear()
        if self.overlay:
            self.overlay.paint()
        desktop.swap()

    def _draw_picture(self, picture: Picture, size: Size) -> None:
        viewer = self.viewer
        placement = viewer.zoom.placement(picture.frame, viewer.stage)
        view = View(viewer.channel, "false_colour" in viewer.aids, picture.scene.average)
        if viewer.wipe is None:
            self._screen.draw(picture.frame, picture.tone, placement, size, view=view)
            return
        other = viewer.wipe.left_tone(viewer.player, self._screen.renderer)
        split = viewer.wipe.column(viewer.stage[0])
        for tone, columns in ((other, (0, split)), (picture.tone, (split, size[0]))):
            if columns[0] < columns[1]:
                self._screen.draw(picture.frame, tone, placement, size, view=view, columns=columns)


@contextlib.contextmanager
def _notices_from_log(desktop: Desktop) -> Iterator[Notices]:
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
    before = {number: signal.signal(number, lambda *_: viewer.quit()) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler or signal.SIG_DFL)
