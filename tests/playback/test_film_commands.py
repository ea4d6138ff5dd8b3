"""Subtitle tracks and chapters, by the window's commands."""

import shlex

import pytest
from movies import Remote
from subtitle_files import grey_movie, written

from hdrplay.pipeline.subtitles import parse_subtitles
from hdrplay.playback.commands.transport import Seek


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
    assert "--sub" not in remote.copied[0]
    assert shlex.split(remote.copied[1])[-4:] == ["--sub", "1", "--sub-delay", "-0.3"]


def test_a_track_that_is_not_there_gets_a_notice_and_the_film_plays(film, caplog):
    with Remote(film, headless=True, subtitles=parse_subtitles(7)) as remote:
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


def test_arrows_skip_in_a_playing_video_and_step_in_a_paused_one(film):
    with Remote(film, headless=True) as remote:
        transport = remote.player.transport
        assert len(remote.player.clip) == 250
        remote.run("skip_forward", "play", "skip_forward")
        assert (transport.index, transport.playing) == (126, True)
        remote.run("skip_back", "frame_forward")
        assert (transport.index, transport.playing) == (2, False)
