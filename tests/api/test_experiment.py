"""The example that takes a local operator and an adaptation from the window to a paper's table."""

import runpy
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from movies import write_exr
from PIL import Image, ImageGrab

import hdrplay

EXAMPLE = Path(__file__).parents[2] / "examples" / "experiment.py"


def test_its_operator_shows_one_luminance_by_its_surroundings():
    light = np.ones((60, 120, 3), "f4")
    light[:, :60], light[:, 60:] = 0.8, 1.25
    light[30, 30] = light[30, 90] = 1
    shown = hdrplay.tonemap(light, operator=runpy.run_path(str(EXAMPLE))["guided"])
    assert shown[30, 30, 0] > shown[30, 90, 0] + 0.03


def test_it_plays_follows_an_edit_and_scores_what_was_saved(screen, program, tmp_path, monkeypatch):
    with hdrplay.demo() as demo:
        rgb = demo[45].rgb()[::2, ::2]
    for number in range(4):  # A still scene with a blinking lamp, which a plain exposure follows.
        frame = rgb.copy()
        frame[:40] *= 1 + number % 2
        write_exr(tmp_path / f"shot.{number}.exr", frame)
    script = Path(shutil.copy(EXAMPLE, tmp_path))
    monkeypatch.setenv("DISPLAY", screen)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)

    def xdotool(*words):
        command = [program("xdotool"), *map(str, words)]
        return subprocess.run(command, capture_output=True, text=True).stdout.strip()

    def until(condition):
        deadline = time.monotonic() + 90
        while not (result := condition()):
            assert example.poll() is None
            assert time.monotonic() < deadline
            time.sleep(0.05)
        return result

    def brightness():
        """Of the picture, without the bar below it."""
        width, height = map(int, xdotool("getwindowgeometry", window).split()[-1].split("x"))
        return np.mean(ImageGrab.grab((0, 0, width, height // 2), xdisplay=screen).convert("L"))

    with subprocess.Popen([sys.executable, script, "shot.#.exr"], cwd=tmp_path) as example:
        try:
            window = until(lambda: xdotool("search", "--onlyvisible", "--pid", example.pid))
            xdotool("windowmove", "--sync", window, 0, 0, "windowfocus", window)
            until(lambda: 50 < brightness() < 160)
            script.write_text(script.read_text().replace("light = 0.2 *", "light = 20 *"))
            until(lambda: brightness() > 185)
            xdotool("key", "q")
            assert example.wait(300) == 0
        finally:
            example.kill()

    lines = (tmp_path / "experiment.tex").read_text().splitlines()
    head, *rows = ([cell.strip(" \\") for cell in line.split("&")] for line in lines if "&" in line)
    rows = [dict(zip(head, row, strict=True)) for row in rows]
    names = ["guided", r"reinhard\_local", "durand", "mantiuk08"]
    assert [row["operator"] for row in rows[::2]] == names
    for unadapted, adapted in zip(rows[::2], rows[1::2], strict=True):
        assert float(adapted["flicker"]) < float(unadapted["flicker"])
    assert float(rows[0]["TMQI"]) < float(rows[2]["TMQI"]) - 0.1  # The edit burnt it out.
    with Image.open(tmp_path / "experiment.png") as figure:
        assert figure.width * figure.height > 4 * rgb[..., 0].size
