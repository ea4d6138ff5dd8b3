"""The example of ToneMapper, in a real window."""

import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from PIL import ImageGrab

EXAMPLE = Path(__file__).parents[2] / "examples" / "look_around.py"


def until(condition):
    deadline = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return result


def test_it_shows_the_panorama_upright_and_turns(screen, program, tmp_path, monkeypatch):
    # Red ground, under a blue sky that is green on the right and a thousand times as bright.
    panorama = np.zeros((64, 128, 3), "<f4")
    panorama[32:, :, 0] = panorama[:32, :, 2] = 1
    panorama[:32, 76:] = (0, 1000, 0)
    path = tmp_path / "panorama.pfm"
    path.write_bytes(b"PF\n128 64\n-1.0\n" + panorama[::-1].tobytes())
    monkeypatch.setenv("DISPLAY", screen)

    def xdotool(*words):
        command = [program("xdotool"), *map(str, words)]
        return subprocess.run(command, capture_output=True, text=True).stdout.strip()

    def sky_and_ground():
        shot = ImageGrab.grab((0, 0, 960, 540), xdisplay=screen)
        pixels = (np.array(shot.getpixel((480, y))) for y in (100, 440))
        return "".join("rgb"[each.argmax()] if each.any() else "-" for each in pixels)

    with subprocess.Popen([sys.executable, EXAMPLE, path]) as example:
        try:
            window = until(lambda: xdotool("search", "--onlyvisible", "--name", "Look around"))
            xdotool("windowmove", window, 0, 0, "mousemove", 900, 270, "windowfocus", window)
            until(lambda: sky_and_ground() == "br")
            xdotool("mousedown", 1, "mousemove", 100, 270, "mouseup", 1)
            until(lambda: sky_and_ground()[0] == "g")
            xdotool("key", "Escape")
            assert example.wait(60) == 0
        finally:
            example.kill()
