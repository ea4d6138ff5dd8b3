"""Watching a film in a real window."""

import pytest
from subtitle_files import grey_movie, written


def has_text(shot, rows=slice(200, 300)):
    part = shot[rows, 100:400]
    return (part > 240).all(axis=2).any() and (part < 20).all(axis=2).any()


@pytest.mark.parametrize("backend", ["gl", "cpu"])
def test_subtitles_show_by_themselves_and_follow_seeks_and_keys(play, ffmpeg, tmp_path, backend):
    inputs, flag = [written(tmp_path / "text.srt")], ("-disposition:s", "default")
    film = grey_movie(ffmpeg, tmp_path / "film.mkv", *flag, inputs=inputs)
    robot = play(film, "--paused", f"--backend={backend}")
    robot.press(*["period"] * 10)
    robot.expect(index=10)
    robot.sees(has_text)
    robot.press("parenright")
    robot.sees(lambda shot: not has_text(shot))
    robot.click("tracks")
    robot.idles()
    robot.press("Escape", "ctrl+j")
    robot.sees(has_text)
    robot.press("J")
    robot.reads("subtitles off")
    robot.sees(lambda shot: not has_text(shot))


def test_a_folder_is_watched_with_the_mouse_alone(play, ffmpeg, tmp_path):
    (tmp_path / "clips").mkdir()
    for name in ("first", "second", "third"):
        grey_movie(ffmpeg, tmp_path / "clips" / f"{name}.mp4", seconds=0.4)
    robot = play("clips", "--paused", size="960x540")
    robot.reads("play all")
    robot.click("source_next")
    robot.reads("2 of 3: second.mp4")
    robot.click("source_previous")
    robot.reads("1 of 3: first.mp4")
    robot.click("play")
    robot.reads("third.mp4", "no loop")
    robot.expect(index=9, playing=False)
