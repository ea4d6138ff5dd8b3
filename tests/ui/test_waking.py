"""The window's state comes from events, and a wake is posted only to end a sleep."""

import os
import subprocess
import sys

OPEN = """
import subprocess, threading
from hdrplay.ui.platform.glfw_setup import glfw
from hdrplay.ui.platform.window import open_window

FOR_EVER = 1e6
with open_window("", (64, 64), size=(200, 200), fullscreen=False, vsync=False) as window:
"""
NO_WAKE_IS_LOST = """
    posts, post = [], glfw.post_empty_event
    glfw.post_empty_event = lambda: (posts.append(1), post())
    for _ in range(100):
        window.wake()
        window.wait(FOR_EVER)
    assert not posts

    asked, answers = threading.Semaphore(0), []
    def answer():
        while asked.acquire():
            answers.append(1)
            window.wake()
    threading.Thread(target=answer, daemon=True).start()
    for count in range(1, 3000):
        asked.release()
        while len(answers) < count:
            window.wait(FOR_EVER)
    assert posts
"""
FOLLOWS_THE_WINDOW_MANAGER = """
    def after(command, *words, until):
        subprocess.run(["xdotool", command, str(glfw.get_x11_window(window.handle)), *words])
        while not until():
            window.wait(0.05)

    after("windowsize", "300", "150", until=lambda: window.size == (300, 150))
    after("windowminimize", until=lambda: window.is_minimised)
    after("windowactivate", until=lambda: not window.is_minimised)
"""


def run(script, display):
    environment = os.environ | {"DISPLAY": display, "XDG_SESSION_TYPE": "x11"}
    subprocess.run([sys.executable, "-c", OPEN + script], env=environment, check=True, timeout=120)


def test_no_wake_is_lost_and_none_is_posted_to_a_loop_that_is_awake(screen):
    run(NO_WAKE_IS_LOST, screen)


def test_the_size_and_minimising_follow_the_window_manager(managed_screen, program):
    program("xdotool")
    run(FOLLOWS_THE_WINDOW_MANAGER, managed_screen)
