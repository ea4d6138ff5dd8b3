"""The event loop: handle input, ask the session for a frame, draw it, and sleep."""

import contextlib
import ctypes
import importlib.util
import math
import sys
import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ..base import notices, watchdog
from ..base.notation import size_for
from ..base.notices import Kind, reporting_errors
from ..base.signals import handling_stop_signals
from ..kernels import background
from ..playback.controller import Controller, Remote
from ..playback.engine.scheduler import FrameScheduler
from ..playback.session.session import Session
from ..renderers.composition import Composition
from ..renderers.window import WindowRenderer
from ..tonemapping.operators.user import NotFiniteError
from .events import InputHandler
from .input.keymap import Keymap
from .osd import Osd
from .platform.display_loss import on_display_loss
from .platform.keep_awake import KeepAwake
from .platform.window import Window, open_window

if TYPE_CHECKING:
    from .panels.layout import Panels

_STUCK = 1.0  # seconds after one signal, from when another interrupts the loop
_WHILE_COMPILING = 0.02  # seconds between turns
_LONGEST_SLEEP = 0.25  # seconds. Python sees Ctrl-C only once glfw's wait has returned.


@dataclass(frozen=True)
class WindowOptions:
    keys: Mapping[str, list[str]] = field(default_factory=dict)  # by action
    remotes: Sequence[Remote] = ()
    keeps_history: bool = False  # of recent sources, on disk
    osd: Osd | None = None  # one that has been listening since before the window opened
    on_display_loss: Callable[[], None] = lambda: None  # The process ends once it returns.


def run(session: Session, options: WindowOptions) -> None:
    """Play in a window until the user quits or the session is over."""
    to_close = contextlib.ExitStack()  # once the window has gone, whichever way

    def last_word() -> None:
        session.wake = lambda: None
        notices.warn("the display server has gone, so the window has closed")
        for step in (options.on_display_loss, to_close.close, session.close):
            with reporting_errors():
                step()

    with (
        to_close,
        on_display_loss(last_word),
        open_event_loop(session, options) as loop,
        contextlib.closing(KeepAwake()) as awake,
    ):
        to_close.callback(loop.controller.close)
        while not session.finished:
            loop.turn()
            loop.controller.library.follow()
            awake.set(session.player.transport.is_moving)


@contextlib.contextmanager
def open_event_loop(session: Session, options: WindowOptions) -> Iterator["EventLoop"]:
    keymap, clip, playing = Keymap(options.keys), session.player.clip, session.options
    opening = open_window(
        clip.name,
        clip.info.display_size,
        size=size_for(playing.size, clip.info.display_size),
        fullscreen=playing.fullscreen,
        vsync=not playing.untimed,
        screen=playing.screen,
    )
    with opening as window, _fine_timer(), contextlib.ExitStack() as stack:
        osd = options.osd or stack.enter_context(Osd().listening())
        session.wake = osd.wake = window.wake
        stack.enter_context(handling_stop_signals(_quitting(session)))
        stack.enter_context(watchdog.watching())
        controller = Controller(session, osd.say, window.copy)
        if options.keeps_history:
            controller.library.keep_history()
        view = controller.view
        view.has_panels, view.fullscreen = not playing.no_ui and _has_toolkit(), playing.fullscreen
        view.size, view.system_scale = window.size, window.content_scale
        view.ui_scale = playing.ui_scale
        needs_shader = session.player.look.needs_shader
        renderer = WindowRenderer(window.context, playing.backend, needs_shader=needs_shader)
        stack.callback(renderer.close)
        _sync_colour(controller, window, renderer)
        panels = None
        if view.has_panels:
            _show_first_frame(controller, window, renderer)
            from .panels.layout import Panels

            panels = Panels(controller, window, keymap, osd)
            stack.callback(panels.close)
        yield EventLoop(controller, window, renderer, panels, keymap, osd, options.remotes)


def _sync_colour(controller: Controller, window: Window, renderer: WindowRenderer) -> None:
    """Fit the look to the screen. False colour is drawn in sRGB, whatever the target."""
    player, is_false = controller.player, "false_colour" in controller.view.shown
    if (look := window.colour.fitted(player.look)) is not player.look:
        player.look = look
    renderer.depth = window.colour.describe(look.target, as_srgb=is_false)


def _has_toolkit() -> bool:
    """It has no wheel for Intel Macs, so it is not installed there."""
    if importlib.util.find_spec("slimgui"):
        return True
    notices.warn(
        "the window has no controls without slimgui, but hdrplay keys lists what works; build it "
        "with: pip install 'slimgui<0.9'"
    )
    return False


def _show_first_frame(controller: Controller, window: Window, renderer: WindowRenderer) -> None:
    """If it is ready. It need not wait for the panels, which take a while to load."""
    if renderer.is_ready(_LONGEST_SLEEP * 2):
        controller.session.update(renderer)
    if composition := controller.view.composition():
        renderer.draw(composition)
        window.swap()


class EventLoop:
    def __init__(
        self,
        controller: Controller,
        window: Window,
        renderer: WindowRenderer,
        panels: "Panels | None",
        keymap: Keymap,
        osd: Osd,
        remotes: Sequence[Remote] = (),
    ) -> None:
        self._remotes, self._was_served = remotes, False
        self.controller, self._window = controller, window
        self._renderer, self._panels, self._osd = renderer, panels, osd
        self._input = InputHandler(controller, window, keymap, panels)
        self._drawn: Composition | None = None
        self._told: deque[tuple[object, str]] = deque(maxlen=4)
        self._scheduler = FrameScheduler(window, time.perf_counter)
        controller.session.counter.scheduler = self._scheduler
        window.on_exposure(self._on_exposure)

    def turn(self) -> None:
        """Once round the loop."""
        session, window, panels = self.controller.session, self._window, self._panels
        has_input = self._input.dispatch() or self._was_served
        self._sync_window()
        _sync_colour(self.controller, window, self._renderer)
        self._osd.keep_saying(
            background.NOTICE if background.is_compiling() else session.player.busy_with
        )
        has_frame = self._renderer.is_ready() and session.update(self._renderer)
        self._tell_of_operator()
        is_stale = has_frame or (has_input and self.controller.view.composition() != self._drawn)
        if panels and (has_input or panels.is_due(has_frame=has_frame)):
            is_stale |= panels.update()
        if (is_stale or window.is_reconfiguring) and not window.is_minimised:
            self._redraw()
        if has_frame:
            session.presented()
        session.player.hand_over(self._renderer)
        self._was_served = self.controller.serve(self._remotes)
        window.set_title(session.player.clip.name)
        window.set_cursor(self._input.cursor())
        if not session.finished:
            for_movie = session.wait_seconds() if self._renderer.is_ready() else _WHILE_COMPILING
            for_panels = panels.wait_seconds() if panels else math.inf
            with reporting_errors():  # glfw raises for a dropped name that is not UTF-8.
                window.wait(min(for_movie, for_panels, self._input.wait_seconds(), _LONGEST_SLEEP))

    def _tell_of_operator(self) -> None:
        """In the terminal too, since an editor may cover the window. Once for each fault."""
        player = self.controller.player
        if error := player.operator_error:
            fault = (
                (player.look.operator.curve, player.look.own_adaptation),
                "" if isinstance(error, NotFiniteError) else str(error),
            )
            if fault not in self._told:
                self._told.append(fault)
                notices.warn(str(error), kind=Kind.OPERATOR)

    def _sync_window(self) -> None:
        view, window = self.controller.view, self._window
        window.set_fullscreen(view.fullscreen)
        window.refit(self.controller.player.clip.info.display_size, view.settings_width)
        view.size, view.system_scale = window.size, window.content_scale

    def _on_exposure(self) -> None:
        self._sync_window()
        if self._panels:
            self._panels.update()
        self._redraw()

    def _redraw(self) -> None:
        self._drawn = self.controller.view.composition()
        if self._drawn:
            self._renderer.draw(self._drawn)
        else:
            self._window.clear()
        if self._panels:
            self._panels.paint()
        self._scheduler.present()


@contextlib.contextmanager
def _fine_timer() -> Iterator[None]:
    """Unless asked for a 1 ms tick, Windows ends waits only every 15.6 ms: most of a frame."""
    with contextlib.ExitStack() as undo:
        if sys.platform == "win32":
            timers = ctypes.WinDLL("winmm")
            timers.timeBeginPeriod(1)
            undo.callback(timers.timeEndPeriod, 1)
        yield


def _quitting(session: Session) -> Callable[[int], None]:
    """A signal handler that ends the loop as q does, so that the report and the look are saved."""
    times: list[float] = []

    def stop(_number: int) -> None:
        times.append(time.monotonic())
        if times[-1] - times[0] > _STUCK:  # as in a driver that never returns
            raise KeyboardInterrupt
        session.finished = True

    return stop
