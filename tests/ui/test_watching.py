"""The watch layout in a real window."""

import numpy as np


def test_a_film_is_watched_and_every_tool_is_a_click_away(play, ffmpeg, tmp_path):
    colours = "color=blue:s=160x90:r=2:d=65[a];color=red:s=160x90:r=2:d=65[b];[a][b]concat"
    inputs = "-f", "lavfi", "-i", colours, "-f", "lavfi", "-i", "sine=r=8000:d=130"
    ffmpeg(*inputs, "-g", 10, "-c:a", "flac", tmp_path / "film.mkv")
    robot = play("film.mkv", "--paused", "--start=20", size="960x540")
    robot.reads("0:20", "2:10", "film")
    assert "histogram" not in robot.state["boxes"]
    robot.press("Left")
    robot.expect(index=30, range=[0, 259], loop="once")
    robot.move(400, 100, "click", 5)
    robot.expect(audio=[0.95, False, 0])

    x, y = robot.place("timeline", 0.75)
    robot.move(x, y)
    shot = robot.sees(lambda shot: np.abs(shot[y - 90, x] - (255, 0, 0)).max() < 40)
    assert shot[200, 200, 2] > 200  # The film itself has not moved.

    robot.press("e")
    robot.reads("default 0")  # the gauge
    robot.press("question")
    robot.click("all keys")
    robot.reads("Pixel probe")
    robot.press("Escape", "Tab")
    robot.reads("Brightness", "Night sound")
    robot.click("all settings")
    robot.reads("Operator")
    robot.press("Tab")
    robot.move(400, 100, "click", 3)
    robot.click("Review layout")
    robot.place("histogram")
    robot.press("Left")
    robot.expect(index=29, loop="loop")
