"""What the watch layout changes for a person at the window, and leaves alone for a program."""

import pytest
from controlled import Controlled
from movies import Remote, eventful, until, write_sequence
from subtitle_files import grey_movie

from hdrplay.model.selection import Selection
from hdrplay.playback.actions import ACTIONS
from hdrplay.playback.commands.audio import StepVolume
from hdrplay.playback.commands.view import ZoomBy
from hdrplay.playback.engine.driver import State
from hdrplay.playback.view.stall import PATIENCE, Stall
from hdrplay.ui.input import bindings


@pytest.fixture
def video(ffmpeg, tmp_path):
    """At two frames a second."""
    return lambda seconds, name="film": grey_movie(
        ffmpeg, tmp_path / f"{name}.mkv", seconds=seconds, size="32x32", rate=2
    )


def scanned(remote):
    len(remote.player.clip)
    remote.settle()
    remote.session.update(remote.renderer)
    return remote.player.transport


def test_auto_follows_the_source_until_a_layout_is_chosen(video, tmp_path):
    (tmp_path / "shot").mkdir()
    write_sequence(tmp_path / "shot", eventful(2))
    with Remote(video(2), tmp_path / "shot") as remote:
        seen = [remote.session.layout]
        for action in ("source_next", "layout", "source_previous", "source_next"):
            remote.run(action)
            seen.append(remote.session.layout)
    assert seen == ["watch", "review", "watch", "watch", "watch"]


@pytest.mark.parametrize(
    ("seconds", "options", "loop"),
    [
        (130, {"is_attended": True}, "once"),
        (110, {"is_attended": True}, "loop"),
        (130, {"is_attended": True, "layout": "review"}, "loop"),
        (130, {"layout": "watch"}, "loop"),
    ],
)
def test_only_a_long_film_that_a_person_watches_stops_at_its_end(video, seconds, options, loop):
    with Remote(video(seconds), **options) as remote:
        assert scanned(remote).loop == loop


def test_the_next_episode_follows_at_the_same_speed_and_the_last_stays_open(video):
    episodes, start = [video(130, "a"), video(130, "b")], Selection(start=129)
    with Remote(*episodes, is_attended=True, selection=start, speed=4) as remote:
        session = remote.session
        scanned(remote)
        remote.run("speed_up", "play")
        until(remote, lambda: session.playlist.index == 1)
        transport = remote.player.transport
        assert (transport.speed, transport.playing, transport.first) == (8, True, 0)
        transport.seek(len(remote.player.clip) - 2)
        until(remote, lambda: session.state is State.ENDED)
        session.update(remote.renderer)
        assert (transport.index, session.finished) == (259, False)


def test_switching_the_layout_keeps_a_loop_mode_that_was_chosen(video):
    with Remote(video(130), is_attended=True) as remote:
        scanned(remote)
        remote.run("layout")
        assert scanned(remote).loop == "loop"
        remote.run("loop", "loop", "layout")
        assert scanned(remote).loop == "ping-pong"


@pytest.mark.parametrize(
    ("end", "options", "first"),
    [
        (None, {"is_attended": True}, 0),
        (8, {"is_attended": True}, 8),
        (None, {"is_attended": True, "layout": "review"}, 8),
        (None, {}, 8),
    ],
)
def test_start_alone_is_no_limit_for_a_viewer(video, end, options, first):
    with Remote(video(10), selection=Selection(start=4, end=end), **options) as remote:
        transport = scanned(remote)
        assert transport.index == 8
        remote.run("first_frame")
        assert transport.index == first


def test_a_paused_arrow_moves_by_seconds_only_in_watch(video):
    with Remote(video(10)) as remote:
        transport = scanned(remote)
        for layout, index in (("watch", 10), ("review", 11)):
            remote.run(bindings.command_for(ACTIONS["skip_forward"], layout))
            assert transport.index == index


def test_the_wheel_adds_up_parts_of_a_notch_for_the_volume():
    wheel = bindings.Wheel()
    turns = [wheel.turn(up, "watch", zooms=False) for up in (0.5, 0.5, -2)]
    assert turns == [None, StepVolume(1), StepVolume(-2)]
    assert wheel.turn(1, "watch", zooms=True) == wheel.turn(1, "review", zooms=False) == ZoomBy(1)


def test_a_program_is_told_the_layout_and_its_actions_ignore_it(video, tmp_path):
    words = video(10), "--headless", "--paused", "--speed=1.25", "--start=2"
    with Controlled(tmp_path, *words) as player:
        answer = player.ask(action="skip_forward")
        assert (answer["layout"], answer["speed"], answer["frame"]) == ("watch", 1.25, 5)
        assert player.ask(action="first_frame")["frame"] == 4
        assert player.ask(action="layout")["layout"] == "review"


def test_only_a_wait_that_lasts_is_told_of(video):
    with Remote(video(10)) as remote:
        transport, stall = scanned(remote), Stall(remote.session)
        transport.seek(15)  # With no update, its frame does not come.
        assert [stall.word(now) for now in (0, PATIENCE / 2, PATIENCE)] == ["", "", "Loading"]
        transport.play()
        assert stall.word(2 * PATIENCE) == "Buffering"
        transport.pause()
        remote.settle()
        assert stall.word(3 * PATIENCE) == ""
