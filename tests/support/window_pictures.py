"""Opens a real window for each command line on standard input, and keeps what it shows.

In the folder that it is given, NAME.npy is what the window swapped to the screen once it had
settled, and NAME/ holds the picture that was then saved from it.
"""

import json
import os
import sys
import time
from pathlib import Path

import glfw
import numpy as np

from hdrplay.cli.main import main
from hdrplay.kernels import background
from hdrplay.playback.actions import ACTIONS
from hdrplay.playback.engine import easing
from hdrplay.ui import event_loop
from hdrplay.ui.platform import window as platform
from hdrplay.ui.platform.window import Window

swapped, swap = [], Window.swap


def noting_swap(window, *on_shown):
    screen, (width, height) = window.context.screen, window.size
    pixels = np.frombuffer(screen.read((0, 0, width, height), alignment=1), np.uint8)
    swapped[:] = [pixels.reshape(height, width, 3)[::-1]]
    swap(window, *on_shown)


def run_until_settled(session, options):
    give_up = time.monotonic() + 300  # only against a hang

    def is_final():
        is_warm = session.renderer and session.renderer.is_warm and not background.is_compiling()
        return is_warm and session.is_settled

    with event_loop.open_event_loop(session, options) as loop:
        while not is_final():
            assert time.monotonic() < give_up, "it never settled"
            session.wake()
            loop.turn()
        loop.controller.run(ACTIONS["save_picture"].command)  # It waits for the subtitles too.
        loop._redraw()
    np.save(f"{Path.cwd()}.npy", swapped.pop())


if __name__ == "__main__":
    Window.swap, event_loop.run = noting_swap, run_until_settled
    easing._TIME_CONSTANT = 0.005  # Only the settled picture is wanted.
    # Each case has a new window and context, but GLFW and the driver are loaded only once.
    glfw.terminate = lambda: glfw.destroy_window(glfw.get_current_context())
    platform.load_driver = lambda: None
    for name, words in json.load(sys.stdin).items():
        (folder := Path(sys.argv[1], name)).mkdir()
        os.chdir(folder)
        main([*words, "--paused", "--no-ui"])
