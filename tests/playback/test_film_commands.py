"""Subtitle tracks and chapters, by the window's commands."""

import shlex
import time

import pytest
from movies import Remote
from subtitle_files import grey_movie, written

from hdrplay.base.errors import UsageError
from hdrplay.pipeline.compose.subtitles import SubtitleChoice
from hdrplay.playback.commands.transport import GoToFrame, Seek
from hdrplay.playback.engine.driver import State


@pytest.fixture
def film(ffmpeg, tmp_path):
    """Ten seconds, with a French track, a file beside it, and chapters at 0, 4 and 8 s."""
    marks = (
        f"[CHAPTER]\nTIMEBASE=1/1\nSTART={at}\nEND={at + 2}\ntitle=At {at}\n" for at in (0, 4, 8)
    )
    listing = written(tmp_path / "chapters.txt", ";FFMETADATA1\n" + "".join(marks))
    tags, inputs = ("-metadata:s:s", "language=fre"), [written(tmp_path / "film.de.srt")]
    plain = grey_movie(ffmpeg, tmp_path / "a.mkv", *tags, seconds=10, size="64x48", inputs=inputs)
    ffmpeg("-i", plain, "-i", listing, "-map_chapters", 1, "-c", "copy", tmp_path / "film.mkv")
    return tmp_path / "film.mkv"


def test_tracks_take_turns_and_the_copied_command_follows(film):
    with Remote(film, headless=True) as remote:
        assert remote.player.subtitles.number == 2
        remote.run("subtitle_track", "copy_command", "subtitles_later", "subtitle_track")
        remote.run(*["subtitles_earlier"] * 3, "copy_command", "subtitles_on_time")
    assert remote.said == [
        "subtitles off", "no subtitles are showing", "subtitles 1 of 2: French, SRT",
        *(f"subtitles 0.{tenths} s earlier" for tenths in (1, 2, 3)), "subtitles on time",
    ]  # fmt: skip
    assert shlex.split(remote.copied[0])[-2:] == ["--sub", "none"]
    assert shlex.split(remote.copied[1])[-4:] == ["--sub", "1", "--sub-delay", "-0.3"]


def test_a_track_that_is_not_there_gets_a_notice_and_the_film_plays(film, caplog):
    with Remote(film, headless=True, subtitles=SubtitleChoice(7)) as remote:
        assert remote.settle()
    assert "choose from 1 (French, SRT), 2 (German, SRT file)" in caplog.text


def test_chapters_are_stepped_through(film):
    with Remote(film, headless=True) as remote:
        assert len(remote.player.clip) == 250

        def after(*commands):
            remote.run(*commands)
            return remote.player.transport.index

        assert [after("chapter_next") for _ in range(3)] == [100, 200, 200]
        assert remote.said == ["At 4", "At 8", "there is no later chapter"]
        assert after(Seek(190), "chapter_previous") == 100
        assert after(Seek(110), "chapter_previous") == after(Seek(10), "chapter_previous") == 0


def test_go_to_takes_a_time_with_a_colon(film):
    with Remote(film, headless=True) as remote:
        assert len(remote.player.clip) == 250
        for typed, index in {"0:04": 100, "0:00:01.01": 26, "0:10": 249, "7": 7}.items():
            remote.run(GoToFrame(typed))
            assert remote.player.transport.index == index
        for typed, advice in {"1:10": "from 0:00.00 to 0:10.00", "0:75": "1:23.5"}.items():
            with pytest.raises(UsageError, match=advice):
                GoToFrame(typed).run(remote.controller)


def test_arrows_skip_in_a_playing_video_and_step_in_a_paused_one(film):
    with Remote(film, headless=True) as remote:
        transport = remote.player.transport
        assert len(remote.player.clip) == 250
        remote.run("skip_forward", "play", "skip_forward")
        assert (transport.index, transport.playing) == (126, True)
        remote.run("skip_back", "frame_forward")
        assert (transport.index, transport.playing) == (2, False)


@pytest.fixture
def clips(ffmpeg, tmp_path):
    return [grey_movie(ffmpeg, tmp_path / f"{n}.mp4", seconds=0.2, size="64x48") for n in "abc"]


def play_until(remote, condition):
    """Returns the names of the sources that were shown."""
    names, give_up = [], time.monotonic() + 120  # only against a hang
    while not condition():
        assert time.monotonic() < give_up
        remote.session.update(remote.renderer)
        remote.session.presented()
        names += [remote.player.clip.name] * (remote.player.clip.name not in names[-1:])
        time.sleep(0.001)
    return names


def comes_to_rest(remote):
    turns = iter(range(20))
    return lambda: remote.session.state is State.ENDED and next(turns, None) is None


def test_a_playlist_of_videos_plays_through_and_stops(clips):
    with Remote(*clips, paused=False, untimed=True) as remote:
        assert play_until(remote, comes_to_rest(remote)) == ["a.mp4", "b.mp4", "c.mp4"]
        assert not remote.session.finished
        assert remote.session.wait_seconds() > 0


def test_videos_that_will_not_open_are_passed_over_and_named_once(clips, caplog):
    clips[1].write_bytes(b"")
    with Remote(*clips, paused=False, untimed=True) as remote:
        assert play_until(remote, comes_to_rest(remote)) == ["a.mp4", "c.mp4"]
    with Remote(*clips[:2], paused=False, untimed=True) as remote:
        assert play_until(remote, comes_to_rest(remote)) == ["a.mp4"]
    assert caplog.text.count("b.mp4: the file is empty") == 2


def test_one_video_loops_and_a_chosen_mode_carries_over(clips):
    with Remote(clips[0], untimed=True) as remote:
        remote.run("loop")
        assert remote.said == ["no loop"]
    with Remote(*clips, untimed=True) as remote:
        remote.run("loop", "loop", "loop", "loop", "loop")
        assert remote.said == ["ping-pong", "loop", "play all", "ping-pong", "loop"]
        remote.run("source_next", "play")
        assert play_until(remote, lambda: remote.player.transport.wraps > 1) == ["b.mp4"]
