"""Carries out `hdrplay [SOURCE ...]`: in a window, or off screen."""

import argparse
import contextlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ... import sources
from ...base import notices
from ...base.errors import Error, NoDisplay
from ...playback import headless
from ...playback.controller import Remote
from ...playback.session.closing import save_in_time
from ...playback.session.placeholder import Placeholder, awaiting, listening_on
from ...playback.session.session import Session
from ...settings import presets
from ...settings.playing import PlaylistItem, PlayOptions
from ...settings.user_file import Settings
from ...ui.osd import Osd
from .. import options, remotes
from ..inputs import input_files
from ..report import report_writer

if TYPE_CHECKING:
    from ...playback.remote.tev_server import TevServer


def play(arguments: argparse.Namespace, osd: Osd) -> None:
    defaults = options.read_settings_file()
    look = options.look(arguments, defaults)
    playing = options.read(PlayOptions(), arguments, look, defaults).for_user()
    is_watched = arguments.control or not playing.headless  # Or else nobody could press play.
    is_attended = not (arguments.control or playing.headless or playing.untimed)
    playing = replace(playing, paused=playing.paused and is_watched, is_attended=is_attended)
    if not (arguments.control or arguments.report):
        playing = playing.for_watching()
    with contextlib.ExitStack() as stack:
        server = remotes.listening(arguments.listen, stack)
        found = _playlist(arguments, playing, server)
        playing.subtitles.check_for(len(found))
        if isinstance(found[0], Placeholder):
            playing = replace(playing, once=False)
        if arguments.report:
            input_files(arguments, look, _on_disk(found)).refuse([arguments.report])
            write_report = report_writer(arguments.report, overwrite=bool(arguments.overwrite))
        answers = remotes.answer_stream(stack) if arguments.control else None
        meanwhile = None if arguments.headless else _load_driver
        session = stack.enter_context(Session(found, look, playing, meanwhile))
        options.warn_of_idle_flags(arguments, session.player.look)

        def report() -> None:
            if arguments.report:
                # Files dropped on the window have joined the playlist since.
                played = _on_disk(session.playlist.items)
                input_files(arguments, session.player.look, played).refuse([arguments.report])
                write_report(session.report())

        with remotes.attached(session, server, answers) as attached:
            if arguments.headless:
                _play_off_screen(session, attached)
            else:
                _play_in_window(session, arguments, defaults, attached, osd, report)
        report()
    if session.unopened:
        raise Error(f"{session.unopened} of {len(found)} sources would not open; see above")


def _playlist(
    arguments: argparse.Namespace, playing: PlayOptions, server: "TevServer | None"
) -> Sequence[PlaylistItem]:
    if not (names := arguments.sources):
        return [listening_on(server.address) if server else sources.demo()]
    try:
        return sources.find(names, whole_sequence=not playing.single, cut=playing.input_options.cut)
    except Error as error:
        is_watched = arguments.control or not playing.headless
        may_wait = is_watched and len(names) == 1 and not playing.once
        if not (may_wait and (placeholder := awaiting(names[0], error))):
            raise
        return [placeholder]


def _on_disk(items: Sequence[PlaylistItem]) -> list[sources.Source]:
    return [each for each in items if isinstance(each, sources.Source)]


def _load_driver() -> None:
    """It takes a few tenths of a second, and so does the first frame."""
    with contextlib.suppress(NoDisplay):  # A fault in the source is the first thing to tell.
        from ...ui.platform.window import load_driver

        load_driver()


def _play_off_screen(session: Session, attached: Sequence[Remote]) -> None:
    if not (session.options.once or attached):
        notices.inform("looping off screen until Ctrl-C; --once stops at the end")
    with contextlib.suppress(KeyboardInterrupt):
        headless.play(session, attached)
    notices.inform(headless.summary(session))


def _play_in_window(
    session: Session,
    arguments: argparse.Namespace,
    defaults: Settings,
    attached: Sequence[Remote],
    osd: Osd,
    report: Callable[[], None],
) -> None:
    from .keys import checked_table

    def save_all() -> None:
        _remember_look(session)
        report()

    checked_table(defaults)
    try:
        from ...ui.event_loop import WindowOptions, run

        chosen = WindowOptions(
            defaults.keys, attached, keeps_history=True, osd=osd, on_display_loss=save_all
        )
        run(session, chosen)
    except NoDisplay as error:
        if isinstance(source := session.source, Placeholder) and source.reason:
            raise source.reason from error
        if arguments.sources or attached:
            raise Error(
                f"{error}; use hdrplay export to write pictures or a video, "
                "or --headless to play off screen"
            ) from error
        from .headless_demo import play_without_display

        play_without_display(session)
    finally:
        _remember_look(session)


def _remember_look(session: Session) -> None:
    """A run that tuned nothing leaves the last tuned look alone."""
    look = session.player.look

    def save() -> None:
        if look.chosen or look.chosen_operator or presets.LAST not in presets.names():
            presets.save(look, presets.LAST, overwrite=True)

    if session.counter.shown and not session.options.headless:
        save_in_time("the last look", save)
