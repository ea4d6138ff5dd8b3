"""A user's hands and eyes: real keys and mouse through xdotool, and screenshots."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from PIL import ImageGrab

PATIENCE = 90  # seconds; the first run on a busy machine compiles kernels


class Robot:
    """Runs hdrplay in `folder`, and waits for its first picture."""

    def __init__(self, display, folder, arguments, environment=()):
        self.display, self.folder = display, folder
        self.environment = (
            os.environ | {"DISPLAY": display, "XDG_SESSION_TYPE": "x11"} | dict(environment)
        )
        self._state_file, self._errors_file = folder / ".state.json", folder / ".errors"
        self._state_file.unlink(missing_ok=True)
        command = [sys.executable, Path(__file__).with_name("observed.py"), self._state_file]
        with self._errors_file.open("w") as errors:
            self.process = subprocess.Popen(
                [*command, *map(str, arguments)], cwd=folder, env=self.environment, stderr=errors
            )

    def __enter__(self):
        try:
            self.until(lambda: self._state_file.exists() and self.state["shown"])
            self.window = self.xdotool("search", "--sync", "--pid", self.process.pid).split()[0]
            self.xdotool("windowfocus", "--sync", self.window)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()

    @property
    def state(self):
        return json.loads(self._state_file.read_text())

    @property
    def errors(self):
        return self._errors_file.read_text()

    def until(self, condition):
        """Poll until the condition holds, and give its value."""
        deadline = time.monotonic() + PATIENCE
        while not (result := condition()):
            assert self.process.poll() is None, f"hdrplay has ended: {self.errors}"
            assert time.monotonic() < deadline, f"gave up at {self.state}: {self.errors}"
            time.sleep(0.02)
        return result

    def expect(self, **wanted):
        """Wait for these values of the window's state, or of its look."""

        def holds():
            state = self.state
            return all((state["look"] | state).get(name) == wanted[name] for name in wanted)

        self.until(holds)

    def reads(self, *texts):
        """Wait until each is part of some text on screen."""
        self.until(lambda: all(text in "\n".join(self.state["texts"]) for text in texts))

    def idles(self, turns=3):
        """Let the loop go round, so that all input so far has been dealt with."""
        start = self.state["turns"]
        self.until(lambda: self.state["turns"] >= start + turns)

    def stays_undrawn(self, turns):
        before = self.state["drawings"]
        self.idles(turns)
        return self.state["drawings"] == before

    def xdotool(self, *arguments):
        command = ["xdotool", *map(str, arguments)]
        return subprocess.check_output(command, env=self.environment, text=True, timeout=PATIENCE)

    def press(self, *keys):
        self.xdotool("key", *keys)

    def type(self, text):
        self.xdotool("type", "--", text)

    def enter(self, control, text):
        self.click(control)
        self.type(text)
        self.press("Return")

    def place(self, control, across=0.5):
        left, top, right, bottom = self.until(lambda: self.state["boxes"].get(control))
        scale = self.state["scale"]
        return round((left + across * (right - left)) * scale), round((top + bottom) / 2 * scale)

    def move(self, x, y, *then):
        self.xdotool("mousemove", "--window", self.window, x, y, *then)

    def click(self, control, across=0.5):
        self.move(*self.place(control, across), "click", 1)

    def drag(self, start, *stops):
        self.move(*start, "mousedown", 1)
        for stop in stops:
            self.move(*stop)
        self.xdotool("mouseup", 1)

    def screenshot(self, *, whole=False):
        """The pixels of the window, or of the whole screen, as ints."""
        facts = self.xdotool("getwindowgeometry", "--shell", self.window)
        x, y, width, height = (int(line.split("=")[1]) for line in facts.split()[1:5])
        box = None if whole else (x, y, x + width, y + height)
        grabbed = ImageGrab.grab(box, xdisplay=self.display)
        return np.asarray(grabbed.convert("RGB")).astype(int)

    def sees(self, condition):
        """Wait for a screenshot that meets the condition, and give it."""
        return self.until(lambda: condition(shot := self.screenshot()) and [shot])[0]

    def ends(self):
        return self.process.wait(PATIENCE)
