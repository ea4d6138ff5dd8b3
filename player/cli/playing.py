"""Carries out `hdrplay [SOURCE ...]`: in a window, or off screen."""

import argparse
import contextlib

from .. import sources
from ..base.arrays import Size
from ..base.errors import Error, NoDisplay, log, reporting_errors
from ..playback import headless
from ..playback.options import PlayOptions
from ..playback.session import Session
from ..renderers.choose import open_renderer
from ..tonemapping import presets
from . import options, settings
from .inputs import input_files
from .report import report_writer
from .settings import Settings


def play(arguments: argparse.Namespace) -> None:
    defaults, off_screen_size = settings.load(), arguments.size
    options.fill_in(arguments, defaults.options)
    look, names = options.look(arguments, defaults), arguments.sources
    playing = PlayOptions(
        input_options=options.input_options(arguments),
        frames=arguments.frames,
        audio=options.audio(arguments),
        cache_bytes=arguments.cache,
        paused=bool(arguments.paused) and not arguments.headless,  # Nobody could press play.
        once=bool(arguments.once),
        mute=bool(arguments.mute),
        untimed=arguments.untimed,
        headless=arguments.headless,
    )
    found = sources.find(names, whole_sequence=not arguments.single) if names else [sources.demo()]
    if arguments.report:
        input_files(arguments, look, found).refuse([arguments.report])
        write_report = report_writer(arguments.report, overwrite=arguments.overwrite)
    with Session(found, look, playing, None if arguments.headless else _load_driver) as session:
        options.warn_of_idle_flags(arguments, session.player.look)
        if arguments.headless:
            _play_off_screen(session, arguments.backend, off_screen_size)
        else:
            _play_in_window(session, arguments, defaults)
        if arguments.report:
            # Files dropped on the window have joined the playlist since.
            played = (each for each in session.sources if isinstance(each, sources.Source))
            input_files(arguments, session.player.look, played).refuse([arguments.report])
            write_report(session.report())
    if session.unopened:
        raise Error(f"{session.unopened} of {len(found)} sources would not open; see above")


def _load_driver() -> None:
    """It takes a few tenths of a second, and so does the first frame."""
    with contextlib.suppress(NoDisplay):  # A fault in the source is the first thing to tell.
        from ..ui.window import load_driver

        load_driver()


def _play_off_screen(session: Session, backend: str, size: Size | None) -> None:
    if not session.options.once:
        log.info("looping off screen until Ctrl-C; --once stops at the end")
    renderer = open_renderer(backend, needs_shader=session.player.look.needs_shader)
    with contextlib.closing(renderer), contextlib.suppress(KeyboardInterrupt):
        headless.run(session, renderer, size)
    log.info("%s", headless.summary(session))


def _play_in_window(session: Session, arguments: argparse.Namespace, defaults: Settings) -> None:
    from .keys import checked_table

    checked_table(defaults)
    backend, size, fullscreen = arguments.backend, arguments.size, bool(arguments.fullscreen)
    try:
        from ..ui.event_loop import WindowOptions, run

        run(session, WindowOptions(size, fullscreen, not arguments.no_ui, backend, defaults.keys))
    except NoDisplay as error:
        if arguments.sources:
            raise Error(
                f"{error}; use hdrplay export to write pictures or a video, "
                "or --headless to play off screen"
            ) from error
        from .headless_demo import play_without_display

        play_without_display(session, backend, size)
    finally:
        if session.counter.shown and not session.options.headless:
            _remember_look(session)


def _remember_look(session: Session) -> None:
    """A run that tuned nothing leaves the last tuned look alone."""
    look = session.player.look
    if look.chosen or look.chosen_operator or presets.LAST not in presets.names():
        with reporting_errors():
            presets.save(look, presets.LAST, overwrite=True)
