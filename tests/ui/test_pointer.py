"""A click lands where the pointer is."""

import os
import subprocess
import sys

JUMP_AS_IT_REAPPEARS = """
import subprocess, time
from hdrplay.ui.platform.glfw_setup import glfw
from hdrplay.ui.platform.window import open_window

with open_window("", (64, 64), size=(200, 200), fullscreen=False, vsync=False) as window:
    seen = []
    glfw.set_cursor_pos_callback(window.handle, lambda _, *place: seen.append(place))
    handle = str(glfw.get_x11_window(window.handle))
    for shape, place in (("none", 10), ("arrow", 150)):
        subprocess.run(["xdotool", "mousemove", "--sync", "-w", handle, str(place), str(place)])
        window.set_cursor(shape)
        deadline = time.monotonic() + 20
        while (place, place) not in seen[-1:]:
            assert time.monotonic() < deadline, seen
            window.wait(0.05)
"""


def test_a_move_is_not_lost_when_the_pointer_hides_or_reappears(screen, program):
    program("xdotool")
    environment = os.environ | {"DISPLAY": screen, "XDG_SESSION_TYPE": "x11"}
    subprocess.run([sys.executable, "-c", JUMP_AS_IT_REAPPEARS], env=environment, check=True)
