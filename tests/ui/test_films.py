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
    robot.click("subtitles")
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
    robot = play("clips", "--paused", "--layout=review", size="960x540")
    robot.reads("play all")
    robot.click("source_next")
    robot.reads("2 of 3: second.mp4")
    robot.click("source_previous")
    robot.reads("1 of 3: first.mp4")
    robot.click("play")
    robot.reads("third.mp4", "no loop")
    robot.expect(index=9, playing=False)


@pytest.fixture
def shapes(ffmpeg, tmp_path):
    sizes = {"tall": "180x320", "wide": "320x180"}
    return [grey_movie(ffmpeg, tmp_path / f"{n}.mp4", seconds=0.2, size=sizes[n]) for n in sizes]


def test_the_window_takes_each_shape_until_it_is_resized(play, shapes, managed_screen):
    robot = play(*shapes, "--paused", "--no-ui", size=None, display=managed_screen)
    robot.expect(size=[480, 640])
    robot.press("n")
    robot.expect(source=1, size=[1280, 720])
    robot.press("f", "n")
    robot.expect(source=0, size=[1920, 1080])
    robot.press("f")
    robot.expect(size=[480, 640])
    robot.xdotool("windowsize", robot.window, 500, 500)
    robot.expect(size=[500, 500])
    robot.press("n")
    robot.expect(source=1)
    robot.idles()
    assert robot.state["size"] == [500, 500]


def test_only_a_narrow_window_widens_for_the_settings(play, shapes, managed_screen):
    robot = play(*shapes, "--paused", size=None, display=managed_screen)
    robot.expect(size=[480, 640])
    robot.press("Tab")
    robot.expect(size=[864, 640])
    robot.press("n")
    robot.expect(source=1, size=[1280, 720])
    robot.press("n")
    robot.expect(source=0, size=[864, 640])
    robot.press("Tab")
    robot.expect(size=[480, 640])


def test_a_size_that_was_given_stays(play, shapes):
    robot = play(*shapes, "--paused", "--no-ui")
    robot.press("n")
    robot.expect(source=1)
    robot.idles()
    assert robot.state["size"] == [640, 360]


def test_the_playlist_marks_what_would_not_open_until_it_does(play, shapes, tmp_path):
    bad = written(tmp_path / "bad.mp4", "")
    robot = play(shapes[0], bad, shapes[1], "--paused")
    robot.press("P", "n")
    robot.expect(source=2)
    robot.reads("would not open\nbad.mp4")
    bad.write_bytes(shapes[0].read_bytes())
    robot.click("playlist 1")
    robot.expect(source=1)
    robot.until(lambda: "would not open" not in robot.state["texts"])


def test_a_crowded_status_line_keeps_what_the_user_set(play, shapes):
    robot = play(shapes[1], "--paused", "--layout=review", size="480x270")
    robot.reads("auto exposure")
    robot.press("e", "e", "e", "bracketright", "v")
    robot.reads("red only  ·  exposure +1 stop")
    assert not any("auto exposure" in text or "+1 stops" in text for text in robot.state["texts"])


def test_go_to_takes_a_time(play, ffmpeg, tmp_path):
    robot = play(grey_movie(ffmpeg, tmp_path / "film.mp4"), "--paused")
    robot.press("colon")
    robot.place("frame")
    robot.idles()
    robot.type("0:01")
    robot.press("Return")
    robot.expect(index=25)
