import contextlib
import os
import subprocess

import numpy as np
import pytest
from ui.robot import Robot


def write_pfm(path, rgb):
    height, width, _ = rgb.shape
    path.write_bytes(f"PF\n{width} {height}\n-1.0\n".encode() + rgb[::-1].astype("<f4").tobytes())


def chart(index):
    """640×360: a ramp of 16 stops, with features at known places."""
    rgb = np.tile(np.exp2(np.linspace(-8, 8, 640))[None, :, None], (360, 1, 3))
    rgb[160:200, 100:140] = (0.5, 0.25, 0.125)
    rgb[160:200, 500:540] = np.nan
    rgb[160:200, 300:340] = np.indices((40, 40)).sum(axis=0)[..., None] % 2 * 100  # a chequer
    rgb[240:260, 40 * index : 40 * index + 40] = (0, 50, 0)  # where it is tells the frame
    return rgb


@pytest.fixture(scope="session")
def shot(tmp_path_factory):
    """A folder of twelve charts, numbered from 101."""
    folder = tmp_path_factory.mktemp("shot")
    for index in range(12):
        write_pfm(folder / f"shot.{101 + index:04}.pfm", chart(index))
    return folder


@pytest.fixture
def managed_screen(program):
    """A screen with a window manager. It is apart, since glfw aborts where one has died."""
    with contextlib.ExitStack() as stack:

        def start(name, *arguments, **options):
            command = [program(name), *arguments]
            process = subprocess.Popen(command, stderr=subprocess.DEVNULL, text=True, **options)
            stack.enter_context(process)
            stack.callback(process.terminate)
            return process

        words = ["-displayfd", "1", "-noreset", "-screen", "0", "1920x1080x24"]
        display = f":{start('Xvfb', *words, stdout=subprocess.PIPE).stdout.readline().strip()}"
        options = {"env": os.environ | {"DISPLAY": display}, "stdout": subprocess.PIPE}
        assert start("openbox", "--startup", "echo up", **options).stdout.readline()
        yield display


@pytest.fixture
def play(screen, program, tmp_path):
    """`play(*arguments)` opens a real window, and gives the robot that uses it."""
    program("xdotool")
    with contextlib.ExitStack() as stack:

        def start(*arguments, size="640x360", display=screen, environment=()):
            sizing = [f"--size={size}"] if size else []
            return stack.enter_context(Robot(display, tmp_path, [*arguments, *sizing], environment))

        yield start
