"""`hdrplay [SOURCE ...]`"""

import argparse
import contextlib
import json
from pathlib import Path

from .. import files, presets, settings, sources
from ..errors import Error, log
from ..notation import parse_size
from ..playback import headless
from ..playback.options import PlayOptions
from ..playback.session import Session
from ..render.choose import open_renderer
from ..settings import Settings
from . import options
from .parser import Parser

_SWITCHES = {
    "fullscreen": "Start in full screen.",
    "paused": "Start paused.",
    "once": "Exit at the end, instead of looping.",
    "single": "Open a numbered file alone, without its sequence.",
    "mute": "Start with the sound off.",
    "no-ui": "Draw nothing over the picture.",
}


def add_arguments(parser: Parser) -> None:
    options.add_sources(parser, required=False)
    options.add_audio(parser)
    options.add_look(parser)
    options.add_engine(parser)
    group = parser.add_argument_group("play")
    group.add_argument("--size", type=parse_size, metavar="WxH", help="The window's size.")
    for name, text in _SWITCHES.items():
        group.add_argument(f"--{name}", action="store_true", default=None, help=text)
    group.add_argument("--untimed", action="store_true", help="Every frame, as fast as possible.")
    group.add_argument("--headless", action="store_true", help="Play off screen.")
    group.add_argument(
        "--report", type=Path, metavar="FILE", help="On exit, write frame counts and rate as JSON."
    )
    options.add_overwrite(parser)


def run(arguments: argparse.Namespace) -> None:
    defaults = settings.load()
    is_on = {name: options.option(arguments, defaults, name, False) for name in _SWITCHES}
    look = options.look(arguments, defaults)
    playing = PlayOptions(
        reading=options.reading(arguments),
        frames=arguments.frames,
        audio=arguments.audio,
        cache_bytes=options.cache_bytes(arguments, defaults),
        paused=is_on["paused"] and not arguments.headless,  # Nobody could press play.
        once=is_on["once"],
        mute=is_on["mute"],
        untimed=arguments.untimed,
        headless=arguments.headless,
    )
    names = arguments.sources
    playlist = (
        sources.find(names, whole_sequence=not is_on["single"]) if names else [sources.demo()]
    )
    with Session(playlist, look, playing) as session:
        options.warn_of_idle_flags(arguments, session.player.look)
        if arguments.report:
            files.refuse_sources([arguments.report], session.player.clip.files())
            files.refuse_existing(arguments.report, overwrite=_may_replace_report(arguments))
        if arguments.headless:
            _play_off_screen(session, arguments, defaults)
        else:
            _play_in_window(session, arguments, defaults)
        if arguments.report:
            report = json.dumps(session.report(), indent=2) + "\n"
            files.write_bytes(
                arguments.report, report.encode(), overwrite=_may_replace_report(arguments)
            )


def _may_replace_report(arguments: argparse.Namespace) -> bool:
    """An empty file, such as `mktemp` makes, holds nothing to lose."""
    path: Path = arguments.report
    return bool(arguments.overwrite) or (path.is_file() and path.stat().st_size == 0)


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
    from ..ui import window
    from .keys import checked_table

    checked_table(defaults)
    backend = options.backend(arguments, defaults)
    window_options = window.WindowOptions(
        size=options.option(arguments, defaults, "size", None),
        fullscreen=options.option(arguments, defaults, "fullscreen", False),
        show_ui=not options.option(arguments, defaults, "no-ui", False),
        backend=backend,
        keys=defaults.keys,
    )
    try:
        window.run(session, window_options)
    except window.NoDisplay as error:
        if arguments.sources:
            raise Error(
                "there is no display for a window; use hdrplay export to write pictures or a "
                "video, or --headless to play off screen"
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
