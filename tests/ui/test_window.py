"""The real window, under real keys."""

import json
import os
import signal
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

import hdrplay
from hdrplay.base.machine import config_folder
from hdrplay.playback.actions import ACTIONS

PICTURE = np.s_[130:300]  # rows that no control covers


def frame_shown(screenshot):
    is_green = screenshot[250, 20::40, 1] - screenshot[250, 20::40, 0] > 100
    return int(np.argmax(is_green)) if is_green.any() else None


@pytest.mark.parametrize("backend", ["gl", "cpu"])
def test_keys_change_the_values_and_the_pixels(play, shot, tmp_path, backend):
    robot = play(shot, "--paused", "--no-ui", "--backend", backend, "--report", "report.json")
    assert robot.xdotool("getwindowname", robot.window).strip().endswith(" - hdrplay")
    with hdrplay.open(shot) as clip:
        first = clip[0].rgb()

    def shows(**settings):
        robot.expect(**settings)
        wanted = hdrplay.tonemap(first, backend="cpu", **settings) * 255
        return robot.sees(lambda pixels: np.abs(pixels - wanted).max() <= 2)

    plain = shows(operator="drago")
    robot.type("eee")
    assert shows(exposure=1).mean() > plain.mean() + 3
    robot.type("BBdgG")
    shows(exposure=1, bias=0.83, ldmax=110, gamma=2.2)
    robot.press("BackSpace")
    shows(operator="drago", exposure=0)
    robot.type("ttkkk")
    shows(operator="reinhard", key=0.36)
    robot.press("ctrl+z", "ctrl+z", "ctrl+z")
    shows(operator="reinhard", key=0.18)

    robot.press("Right", "period", "Right", "Left")
    robot.sees(lambda pixels: frame_shown(pixels) == 2)
    robot.press("End")
    robot.sees(lambda pixels: frame_shown(pixels) == 11)
    assert not robot.state["has_panels"]
    robot.press("q")
    assert robot.ends() == 0
    report = json.loads((tmp_path / "report.json").read_text())
    assert (report["frame"], report["backend"]) == (112, backend)
    assert report["look"]["operator"] == "reinhard"


def test_playback_keys_and_what_they_say(play, shot, tmp_path):
    robot = play(shot)
    robot.until(lambda: robot.state["shown"] > 14)  # so it has looped
    robot.move(320, 345)
    robot.reads("fps", "dropped", "drago")
    robot.move(320, 100)
    robot.until(lambda: not robot.state["texts"])  # The controls fade.
    robot.press("space", "Home", "Right", "i", "Right", "Right", "o", "bracketright", "r", "l")
    robot.expect(playing=False, index=3, range=[1, 3], speed=-1.5, loop="once")
    robot.reads("frame \n104")
    for key, answer in {
        "k": "the drago operator has no 'mid-grey key' setting",
        "b": "bias 0.86",
        "0": "this source has no sound",
        "n": "there is only one source",
        "y": "no other layer",
        "question": "Brightness (exposure) up or down",
    }.items():
        robot.press(key)
        robot.reads(answer)
    robot.press("Escape")
    robot.until(lambda: "Brightness (exposure) up or down" not in robot.state["texts"])

    robot.until(lambda: robot.stays_undrawn(turns=4))
    robot.press("Escape")
    assert robot.ends() == 0
    assert [path.name for path in tmp_path.iterdir() if not path.name.startswith(".")] == []


def test_the_frame_counter_is_that_of_the_picture_on_screen(play, shot):
    robot = play(shot, "--fps=120")
    robot.press("shift+Tab", "shift+Tab")  # The controls stay up.
    robot.until(lambda: len(robot.state["counter_lags"]) > 100)
    assert set(robot.state["counter_lags"]) == {0}


def test_every_action_runs(play, shot):
    robot = play(shot, "--paused")
    x11_names = {"space": "space", "backspace": "BackSpace"}
    for action in ACTIONS.values():
        key = action.keys.split()[0]
        if action.name in ("fullscreen", "escape", "quit", "go_to"):  # The last takes the keys.
            continue
        if len(key) == 1:
            robot.type(key)
        else:
            *held, name = key.split("+")
            named = x11_names.get(name, name.title() if len(name) > 1 else name)
            robot.press("+".join([*held, named]))
    robot.reads("Brighter or darker")  # The last of them switch the layout, and open the help.
    assert "--preset look-1" in robot.errors
    assert "did not work" not in robot.errors


def test_a_held_key_repeats_and_is_one_change(play, shot):
    robot = play(shot, "--paused", "--no-ui")
    robot.press("b")
    robot.xdotool("keydown", "e")
    try:
        robot.until(lambda: robot.state["look"]["exposure"] > 0.9)
    finally:
        robot.xdotool("keyup", "e")
    robot.press("ctrl+z")
    robot.expect(exposure=0, bias=0.86)


def test_saving_keeps_every_file_and_no_controls(play, shot, tmp_path):
    robot = play(shot, "--paused", size="800x600")
    robot.type("hssS")
    robot.until(lambda: len(list(tmp_path.glob("hdrplay-*"))) == 3)
    robot.reads("saved")
    [frame] = set(tmp_path.glob("hdrplay-*")) - set(pictures := list(tmp_path.glob("*.png")))
    with hdrplay.open(shot) as clip, hdrplay.open(frame) as saved:
        np.testing.assert_array_equal(saved[0].rgb(), clip[0].rgb())
        wanted = hdrplay.tonemap(clip[0].rgb(), backend="cpu") * 255
    for path in pictures:
        assert np.abs(np.asarray(Image.open(path)) - wanted).max() <= 2


def test_a_resized_window_keeps_the_shape_and_fills_the_rest(play, shot):
    robot = play(shot, "--paused", "--operator=linear", "--exposure=12")
    for width, height, top in ((1280, 1000, 140), (40, 30, None), (640, 600, 120)):
        robot.xdotool("windowsize", robot.window, width, height)
        robot.expect(size=[width, height])
        if top is None:
            robot.type("hxpc?\t")  # Every panel must survive having no room.
            robot.idles()
            robot.type("hxpc?\t")
            continue
        robot.sees(
            lambda pixels, top=top, height=height: (
                pixels[top : height - top, -1].min() > 250
                and pixels[top - 1, -1].max() == 0
                and 20 < pixels[-1, -1].max() < 40  # the bar
            )
        )
    assert "did not work" not in robot.errors


def test_full_screen_and_back(play, shot, managed_screen):
    robot = play(shot, "--paused", "--no-ui", size=None, display=managed_screen)
    robot.expect(size=[1280, 720])
    robot.move(100, 100)
    robot.expect(pointer=[100, 100])
    x, y = (int(each[2:]) for each in robot.xdotool("getmouselocation").split()[:2])
    robot.press("f")
    robot.expect(size=[1920, 1080], pointer=[x, y])  # though it has not moved
    robot.until(lambda: robot.screenshot(whole=True)[-1, -1].min() > 240)
    robot.press("Escape")
    robot.expect(size=[1280, 720])
    robot.press("Escape")
    assert robot.ends() == 0


def test_rebound_keys_work_and_show_in_the_help(play, shot, private_folders):
    (private_folders / "config").mkdir()
    settings = '[keys]\nexposure_up = ["ctrl+u"]\nhelp = ["f2"]\n'
    (private_folders / "config" / "settings.toml").write_text(settings, encoding="utf-8")
    robot = play(shot, "--paused")
    robot.press("e", "ctrl+u", "ctrl+u", "ctrl+u", "F2")
    robot.reads("Ctrl+U  E")
    robot.expect(exposure=1)


@pytest.mark.parametrize(
    ("layout", "letter", "undo"), [("fr", "a", "ctrl+z"), ("ru", "Cyrillic_ef", "ctrl+Cyrillic_ya")]
)
def test_other_keyboard_layouts(play, shot, managed_screen, program, layout, letter, undo):
    """On AZERTY, a and z sit where QWERTY has q and w. A Russian keyboard has neither."""
    subprocess.run([program("setxkbmap"), "-display", managed_screen, layout], check=True)
    robot = play(shot, "--paused", "--no-ui", "--adapt=none", display=managed_screen)
    robot.press(letter)
    robot.until(lambda: robot.state["look"]["adapt"] != "none")
    robot.press(undo)
    robot.expect(adapt="none")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_it_cleanly(play, shot, tmp_path, number):
    robot = play(shot, "--paused", "--no-ui", "--report", "report.json")
    robot.process.send_signal(number)
    assert robot.ends() == 0
    assert json.loads((tmp_path / "report.json").read_text())["frame"] == 101
    assert "Traceback" not in robot.errors


def test_an_operator_that_never_returns_leaves_the_window_answering(play, shot, tmp_path):
    (tmp_path / "mine.py").write_text(
        "def curve(y, exposure=0):\n"
        "    while exposure:\n"
        "        open('entered', 'w').close()\n"
        "    return y / (1 + y)\n"
    )
    robot = play(shot, "--paused", "--operator", "mine.py")
    robot.press("e")
    robot.until((tmp_path / "entered").exists)
    robot.reads("mine.py")
    robot.press("Right")
    robot.expect(index=1)
    robot.until(lambda: "mine.py, curve() at line 1" in robot.errors)
    robot.process.send_signal(signal.SIGINT)
    assert robot.ends() == 0
    assert "exposure = 0.333" in (config_folder() / "presets" / "last.toml").read_text()


@pytest.mark.parametrize("backend", ["gl", "cpu"])
def test_the_status_line_names_the_back_end(play, shot, backend):
    robot = play(shot, "--paused", "--backend", backend)
    robot.until(lambda: any(text.endswith(f"·  {backend}") for text in robot.state["texts"]))


def test_once_shows_every_frame_and_ends(shot, screen, tmp_path):
    report = tmp_path / "report.json"
    command = [sys.executable, "-m", "hdrplay", shot, "--once", "--untimed", "--report", report]
    subprocess.run(command, env=os.environ | {"DISPLAY": screen}, check=True, timeout=120)
    assert json.loads(report.read_text())["frames_shown"] == 12
