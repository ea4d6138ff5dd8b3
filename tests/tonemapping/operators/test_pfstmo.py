"""Three operators against pfstmo's, which share no code with ours."""

import subprocess

import numpy as np
import pytest
from scenes import STILLS, display, still_luminance

from hdrplay.tonemapping.scene import Scene

GREY_XYZ = (0.95047, 1, 1.08883)


def pfstmo(command, luminance):
    """The luminance that comes back for a grey picture."""
    height, width = luminance.shape
    header = f"PFS1\n{width} {height}\n3\n0\nX\n0\nY\n0\nZ\n0\nENDH".encode()
    channels = np.multiply.outer(GREY_XYZ, luminance).astype("<f4")
    done = subprocess.run(command, input=header + channels.tobytes(), capture_output=True)
    assert done.returncode == 0, done.stderr
    return np.frombuffer(done.stdout[-channels.nbytes :], "<f4").reshape(channels.shape)[1]


@pytest.fixture(params=STILLS)
def picture(request, data):
    """Small, and bright enough that the δ which pfstmo adds before a logarithm does not count."""
    luminance = still_luminance(data, request.param, step=8).astype(np.float64)
    return np.maximum(luminance / np.median(luminance) * 100, 1)


def exact_scene(luminance):
    average = np.exp(np.log(luminance).mean())
    return Scene(average, luminance.mean(), luminance.min(), luminance.max(), nits=1)


def test_drago(program, picture):
    theirs = pfstmo([program("pfstmo_drago03"), "--bias", "0.85"], picture)
    ours = display("drago", picture, exact_scene(picture), headroom=1)
    assert np.abs(ours - np.minimum(theirs, 1)).max() < 3e-4


@pytest.mark.parametrize("key", [0.18, 0.5])
def test_reinhard(program, picture, key):
    theirs = pfstmo([program("pfstmo_reinhard02"), "--key", str(key)], picture)
    ours = display("reinhard", picture, exact_scene(picture), key=key)
    assert np.abs(ours - np.minimum(theirs, 1)).max() < 3e-4


@pytest.mark.parametrize("gain", [1, 100])
def test_pattanaik_in_daylight(program, picture, gain):
    picture = picture * gain
    scene = exact_scene(picture)
    level = str(scene.average)
    theirs = pfstmo([program("pfstmo_pattanaik00"), "--cone", level, "--rod", level], picture)
    assert np.abs(display("pattanaik", picture, scene) - np.minimum(theirs, 1)).max() < 3e-4
