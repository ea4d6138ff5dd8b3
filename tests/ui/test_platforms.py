"""The real window on other machines: old OpenGL, no Wayland, other keyboards."""

import os
import subprocess
import sys

import numpy as np
import pytest

import hdrplay

ALT_GR, SHIFT = 108, 50  # X keycodes, which name a key's place whatever the layout
Q, E, F, EIGHT, RIGHT_BRACKET, PERIOD = 24, 26, 41, 17, 35, 60


def mesa(version):
    glsl = {"3.1": "140", "2.1": "120", "2.0": "110"}[version]
    return {"MESA_GL_VERSION_OVERRIDE": version, "MESA_GLSL_VERSION_OVERRIDE": glsl}


@pytest.mark.parametrize("version", ["3.1", "2.1"])
def test_old_opengl_shows_the_same_picture_and_panels(play, shot, version):
    def open_settings(robot):
        robot.expect(ready=True)
        robot.press("Tab")
        robot.reads("xposure")

    old = play(shot, "--paused", environment=mesa(version))
    with hdrplay.open(shot) as clip:
        wanted = hdrplay.tonemap(clip[0].rgb(), backend="cpu")[130:300] * 255
    old.sees(lambda pixels: np.abs(pixels[130:300] - wanted).max() <= 2)
    open_settings(old)
    old.idles()
    pixels = old.screenshot()
    old.press("x")
    old.reads("needs OpenGL 3.3", f"has {version}")
    old.press("q")
    assert old.ends() == 0
    new = play(shot, "--paused", "--backend=cpu")
    open_settings(new)
    new.sees(lambda others: (np.abs(others - pixels) > 2).mean() < 0.005)


@pytest.mark.parametrize(
    ("version", "backend", "advice"),
    [("3.1", "gl", "has 3.1; use --backend cpu"), ("2.0", "auto", "or use hdrplay export")],
)
def test_too_old_an_opengl_gets_advice_that_works(shot, screen, version, backend, advice):
    command = [sys.executable, "-m", "hdrplay", shot, "--once", "--backend", backend]
    environment = os.environ | {"DISPLAY": screen} | mesa(version)
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120)
    assert done.returncode == 1
    assert advice in done.stderr.splitlines()[-1]


def test_when_wayland_fails_x11_serves(play, shot, tmp_path):
    gone = {"XDG_SESSION_TYPE": "wayland", "WAYLAND_DISPLAY": str(tmp_path / "gone")}
    robot = play(shot, "--paused", environment=gone)
    robot.type("eee")
    robot.expect(exposure=1)


def test_without_the_toolkit_it_plays_and_says_so(shot, screen):
    code = "import sys, hdrplay.cli.main as m; sys.modules['slimgui'] = None; sys.exit(m.main())"
    command = [sys.executable, "-c", code, shot, "--once", "--untimed"]
    environment = os.environ | {"DISPLAY": screen}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0
    assert "no controls without slimgui" in done.stderr


@pytest.fixture
def keyboard(play, shot, managed_screen, program):
    def start(layout):
        subprocess.run([program("setxkbmap"), "-display", managed_screen, layout], check=True)
        return play(shot, "--paused", "--no-ui", display=managed_screen)

    return start


def press_with(robot, modifier, key):
    robot.xdotool("keydown", modifier, "key", key, "keyup", modifier)


@pytest.mark.parametrize("layout", ["ru", "ara", "il", "th", "gr"])
def test_on_a_non_latin_layout_keys_go_by_their_place(keyboard, layout):
    robot = keyboard(layout)
    for _ in range(3):
        press_with(robot, SHIFT, E)
    robot.expect(exposure=-1)
    robot.press(PERIOD)
    robot.expect(index=1)
    robot.press(RIGHT_BRACKET)
    robot.until(lambda: robot.state["speed"] != 1)
    robot.press(Q)
    assert robot.ends() == 0


@pytest.mark.parametrize(("layout", "bracket"), [("de", EIGHT), ("cz", F)])
def test_alt_gr_gives_its_character_and_not_the_letter_under_it(keyboard, layout, bracket):
    robot = keyboard(layout)
    press_with(robot, ALT_GR, E)  # €
    press_with(robot, ALT_GR, bracket)
    robot.until(lambda: robot.state["speed"] < 1)
    assert robot.state["look"]["exposure"] == 0
