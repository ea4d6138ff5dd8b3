"""Remakes the pictures of the README and the guides from the demo. It needs Xvfb and xdotool.

python tools/docs/guide_pictures.py [NAME ...]

Run it on an idle machine: the window shows its frame rate, and one picture is a benchmark.
"""

import json
import os
import runpy
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path

import numpy as np
import OpenEXR
from gallery import contact_sheet
from PIL import Image, ImageGrab

import hdrplay

ROOT = Path(__file__).resolve().parents[2]
MEDIA, IMAGES = ROOT / "media", ROOT / "docs" / "images"
EXPERIMENT = ROOT / "examples" / "experiment.py"
SCREEN = "1280x720"
HDRPLAY = [sys.executable, "-m", "hdrplay"]


class Window:
    """Its keys are pressed for real. `--control` tells when the picture has settled."""

    def __init__(self, process: subprocess.Popen[str]) -> None:
        self._process = process

    def ask(self, **request: object) -> None:
        print(json.dumps(request), file=self._process.stdin, flush=True)
        answer = json.loads(self._process.stdout.readline())
        if not answer["ok"]:
            sys.exit(answer["error"])

    def do(self, *words: object) -> None:
        subprocess.run(["xdotool", *map(str, words)], check=True)
        time.sleep(0.6)  # for panels to slide, and for the input to arrive before the question
        self.ask()

    def save(self, name: str) -> None:
        save(ImageGrab.grab(xdisplay=os.environ["DISPLAY"]), name)


@contextmanager
def window(*words: object, frame: int) -> Iterator[Window]:
    command = [*HDRPLAY, *map(str, words), "--paused", "--control", "--size", SCREEN]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as process:
        opened = Window(process)
        opened.ask(seek=frame)
        opened.do("search", "--name", "hdrplay", "windowmove", "%1", 0, 0, "windowfocus")
        opened.do("mousemove", 600, 20)
        yield opened


def run(*words: object) -> None:
    subprocess.run([*HDRPLAY, *map(str, words)], check=True)


def save(picture: Image.Image, name: str) -> None:
    picture.convert("RGB").save(IMAGES / f"{name}.jpg", quality=78, subsampling=0, optimize=True)


def make_film() -> None:
    run("export", MEDIA, "--target", "hdr10", "-o", "film.mkv")


def tune() -> None:
    with window(MEDIA, frame=92) as player:
        player.do("key", "Tab", "h")
        player.do("key", "e", "B", "B")
        player.save("tune")
    with window(MEDIA, frame=63) as player:
        player.do("key", "c")
        player.do("key", "t")
        player.save("tune-compare")


def measure() -> None:
    run("bench", "--plot", "rates.png")
    chart = Image.open("rates.png").convert("RGB")
    chart.thumbnail((1100, 1100))
    chart.quantize(64).save(IMAGES / "measure.png", optimize=True)


def watch() -> None:
    make_film()
    Path("film.srt").write_text("1\n00:00:00,000 --> 00:00:05,000\nThe sun is going down.\n")
    with window("film.mkv", frame=95) as player:
        player.do("mousemove", 200, 662)
        player.do("mousemove", 204, 662)
        player.save("watch")


def review() -> None:
    """The second version is warmer, lacks one frame, and has NaN in another."""
    shutil.copytree(MEDIA, "renders/v001", ignore=shutil.ignore_patterns("_*"))
    Path("renders/v002").mkdir()
    with hdrplay.open(MEDIA) as clip:
        for number, frame in enumerate(clip, 1):
            rgb = (frame.rgb() * (1.35, 1.05, 0.75)).astype("f2")
            if number == 70:
                rgb[100, 100] = np.nan
            if number != 50:
                OpenEXR.File({}, {"RGB": rgb}).write(f"renders/v002/demo.{number:04d}.exr")
    with window("renders/v002", "--compare", "previous", frame=1) as player:
        player.do("key", "7")
        time.sleep(10)  # The window checks the frames in its spare time.
        player.ask(seek=92)
        player.do("key", "Return")
        player.do("mousemove", 150, 215, "click", 1)
        player.do("type", "The wall is too orange now")
        player.do("key", "Return")
        player.save("review")


def convert() -> None:
    make_film()
    as_sdr = ["--input-transfer", "srgb", "--input-primaries", "rec709"]
    flags = {"HDR10, shown with no conversion": as_sdr, "After hdrplay export": []}
    tiles = {}
    for label, each in flags.items():
        run("export", "film.mkv", "--frames", 95, *each, "-o", "tile.png", "--overwrite")
        tiles[label] = Image.open("tile.png").copy()
    save(contact_sheet(tiles), "convert")


def operator() -> None:
    plug_ins = ["--operator", f"{EXPERIMENT}:guided", "--adapt", f"{EXPERIMENT}:weights"]
    with window(MEDIA, *plug_ins, frame=46) as player:
        player.do("key", "Tab")
        player.save("operator")
    with hdrplay.demo() as clip:
        runpy.run_path(str(EXPERIMENT))["score"](clip)
    figure = Image.open("experiment.png")
    figure.thumbnail((1400, 1400))
    save(figure, "operator-sheet")


def main() -> None:
    makers = {each.__name__: each for each in (tune, measure, watch, review, convert, operator)}
    if unknown := set(sys.argv[1:]) - set(makers):
        sys.exit(f"no picture is called {unknown.pop()}; choose from {', '.join(makers)}")
    command = ["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", f"{SCREEN}x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            os.environ["DISPLAY"] = f":{server.stdout.readline().strip()}"
            os.environ.pop("WAYLAND_DISPLAY", None)
            for name in sys.argv[1:] or makers:
                with tempfile.TemporaryDirectory() as folder, chdir(folder):
                    for each in ("HDRPLAY_CONFIG_DIR", "HDRPLAY_CACHE_DIR", "XDG_DATA_HOME"):
                        os.environ[each] = f"{folder}/{each}"
                    makers[name]()
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
