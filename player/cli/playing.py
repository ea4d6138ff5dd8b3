"""Carries out `hdrplay [SOURCE ...]`: in a window, or off screen."""

import argparse
import contextlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from .. import sources
from ..base import files
from ..base.errors import Error, NoDisplay, log
from ..playback import headless
from ..playback.options import PlayOptions
from ..playback.session import Session
from ..renderers.choose import open_renderer
from ..tonemapping import presets
from . import options, settings
from .report import report_writer
from .settings import Settings


def play(arguments: argparse.Namespace) -> None:
    defaults = settings.load()

    def is_on(switch: str) -> bool:
        return bool(options.option(arguments, defaults, switch, False))

    look = options.look(arguments, defaults)
    playing = PlayOptions(
        input_options=options.input_options(arguments),
        frames=arguments.frames,
        audio=options.audio(arguments),
        cache_bytes=options.cache_bytes(arguments, defaults),
        paused=is_on("paused") and not arguments.headless,  # Nobody could press play.
        once=is_on("once"),
        mute=is_on("mute"),
        untimed=arguments.untimed,
        headless=arguments.headless,
    )
    names = arguments.sources
    playlist = (
        sources.find(names, whole_sequence=not is_on("single")) if names else [sources.demo()]
    )
    start = partial(Session, playlist, look, playing)
    with start() if arguments.headless else _while_the_window_loads(start) as session:
        options.warn_of_idle_flags(arguments, session.player.look)
        if arguments.report:
            files.refuse_sources([arguments.report], session.player.clip.files)
            write_report = report_writer(arguments.report, overwrite=arguments.overwrite)
        if arguments.headless:
            _play_off_screen(session, arguments, defaults)
        else:
            _play_in_window(session, arguments, defaults)
        if arguments.report:
            write_report(session.report())
    if session.unopened:
        raise Error(f"{session.unopened} of {len(playlist)} sources would not open; see above")


def _while_the_window_loads(start: Callable[[], Session]) -> Session:
    """The first frame and the graphics driver each take a few tenths of a second."""
    with ThreadPoolExecutor(1, "hdrplay-opener") as pool:
        session = pool.submit(start)
        with contextlib.suppress(NoDisplay):  # A fault in the source is the first thing to tell.
            from ..ui.window import load_driver

            load_driver()
        return session.result()


def _play_off_screen(session: Session, arguments: argparse.Namespace, defaults: Settings) -> None:
    if not session.options.once:
        log.info("looping off screen until Ctrl-C; --once stops at the end")
    backend, look = options.backend(arguments, defaults), session.player.look
    with (
        contextlib.closing(open_renderer(backend, needs_shader=look.needs_shader)) as renderer,
        contextlib.suppress(KeyboardInterrupt),
    ):
        headless.run(session, renderer, arguments.size)
    log.info("%s", headless.summary(session))


def _play_in_window(session: Session, arguments: argparse.Namespace, defaults: Settings) -> None:
    from .keys import checked_table

    checked_table(defaults)
    backend = options.backend(arguments, defaults)
    try:
        from ..ui import event_loop

        window_options = event_loop.WindowOptions(
            size=options.option(arguments, defaults, "size", None),
            fullscreen=options.option(arguments, defaults, "fullscreen", False),
            show_ui=not options.option(arguments, defaults, "no-ui", False),
            backend=backend,
            keys=defaults.keys,
        )
        event_loop.run(session, window_options)
    except NoDisplay as error:
        if arguments.sources:
            raise Error(
                f"{error}; use hdrplay export to write pictures or a video, "
                "or --headless to play off screen"
            ) from error
        from .blind_demo import play_blind

        play_blind(session, backend, arguments.size)
    finally:
        if session.counter.shown and not session.options.headless:
            _remember_look(session)


def _remember_look(session: Session) -> None:
    """A run that tuned nothing leaves the last tuned look alone."""
    look = session.player.look
    if look.chosen or look.chosen_operator or presets.LAST not in presets.names():
        try:
            presets.save(look, presets.LAST, overwrite=True)
        except Error as error:
            log.warning("%s", error)
