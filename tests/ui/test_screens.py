"""Which screen a window takes, and what it tells macOS of its colours."""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest

from hdrplay.colour.display import DisplayTarget
from hdrplay.ui.platform import cocoa_colour

# It goes full screen, and prints the left edge of the monitor that it took.
FILL = """
import sys, glfw
from hdrplay.ui.platform.window import open_window
screen = int(sys.argv[1]) or None
with open_window("", (64, 64), size=(64, 64), fullscreen=True, vsync=True, screen=screen) as window:
    while not (monitor := glfw.get_window_monitor(window.handle)):
        window.clear()
        window.swap()
        window.wait(0.25)
        window.set_fullscreen(True)
    print(glfw.get_monitor_pos(monitor)[0])
"""


@pytest.fixture
def two_outputs(program, screen):
    """Weston, as two windows on X11. It opens a client's window on the output under the pointer."""
    with contextlib.ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())  # A socket's path is short.
        outer = os.environ | {"DISPLAY": screen, "XDG_RUNTIME_DIR": folder}
        flags = "--no-config --backend=x11-backend.so --use-pixman --output-count=2 --socket=wl"
        command = [program("weston"), *flags.split(), "--width=320", "--height=240"]
        weston = subprocess.Popen(command, env=outer, stderr=subprocess.DEVNULL)
        stack.enter_context(weston)
        stack.callback(weston.terminate)
        while not Path(folder, "wl").exists():
            assert weston.poll() is None
            time.sleep(0.02)

        def xdotool(*words):
            command = [program("xdotool"), *words]
            return subprocess.check_output(command, env=outer, text=True, timeout=60).split()

        while len(windows := xdotool("search", "--sync", "--class", "weston")) < 2:
            time.sleep(0.02)
        second = max(windows, key=int)
        xdotool("windowmove", "--sync", second, "400", "0", "mousemove", "500", "100")
        yield outer | {"DISPLAY": "", "WAYLAND_DISPLAY": "wl", "XDG_SESSION_TYPE": "wayland"}


def test_on_wayland_full_screen_stays_on_its_monitor_unless_one_is_chosen(two_outputs):
    def left_edge(number):
        command = [sys.executable, "-c", FILL, str(number)]
        return int(subprocess.check_output(command, env=two_outputs, timeout=90))

    assert [left_edge(0), left_edge(1)] == [320, 0]


def test_a_screen_that_is_not_there_gets_one_line(shot, screen):
    command = [sys.executable, "-m", "hdrplay", shot, "--screen", "2"]
    environment = os.environ | {"DISPLAY": screen}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120)
    assert done.returncode == 2
    assert "--screen 2: there is no such screen; choose from 1 (" in done.stderr.splitlines()[-1]


@pytest.mark.parametrize(
    ("target", "space"),
    [
        (DisplayTarget(), b"sRGBColorSpace"),
        (DisplayTarget("p3"), b"displayP3ColorSpace"),
        (DisplayTarget(profile=Path("screen.icc")), None),
    ],
)
def test_macos_is_told_the_targets_colour_space(monkeypatch, target, space):
    sent = []

    class Runtime:
        def __init__(self, _):
            self.find_class = lambda name: name

        def send(self, *message):
            sent.append(message)
            return message[1]

    monkeypatch.setattr(cocoa_colour, "_Runtime", Runtime)
    cocoa_colour.declare(7, target)
    assert sent[-1] == (7, b"setColorSpace:", space)


@pytest.mark.parametrize("library", ["no such library", "libm.so.6"])
def test_without_objective_c_nothing_happens(library, caplog):
    with caplog.at_level("DEBUG", "hdrplay"):
        cocoa_colour.declare(7, DisplayTarget(), library)
    assert [record.levelname for record in caplog.records] == ["DEBUG"]
