"""Operators against pfstmo's, which share no code with ours."""

import subprocess

import numpy as np
import pytest
from scenes import STILLS, display, scene_of, still_luminance

import hdrplay
from hdrplay.colour import gamuts
from hdrplay.tonemapping.scene import Scene

GREY_XYZ = (0.95047, 1, 1.08883)
TO_XYZ = gamuts.to_xyz(gamuts.PRIMARIES["rec709"])


def pfstmo(command, luminance):
    """The luminance that comes back for a grey picture."""
    return through(command, np.multiply.outer(GREY_XYZ, luminance))[1]


def through(command, xyz):
    _, height, width = xyz.shape
    header = f"PFS1\n{width} {height}\n3\n0\nX\n0\nY\n0\nZ\n0\nENDH".encode()
    channels = xyz.astype("<f4")
    done = subprocess.run(command, input=header + channels.tobytes(), capture_output=True)
    assert done.returncode == 0, done.stderr
    return np.frombuffer(done.stdout[-channels.nbytes :], "<f4").reshape(channels.shape)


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


@pytest.fixture(scope="module", params=STILLS)
def still(request, data):
    with hdrplay.open(data / "stills" / request.param) as clip:
        rgb = clip[0].rgb()[::2, ::2]
    # Every channel is well above 0, where pfstmo's powers give NaN.
    return np.maximum(rgb / np.median(rgb), np.maximum(rgb.max(-1, keepdims=True) / 1e4, 1e-3))


def codes_apart(command, rgb, is_linear, **settings):
    """RMS, in 8-bit codes at a gamma of 2.2."""
    xyz = np.moveaxis(through(command, np.moveaxis(rgb @ TO_XYZ.T, 2, 0)), 0, 2)
    theirs = np.clip(xyz @ np.linalg.inv(TO_XYZ).T, 0, 1) ** (1 / 2.2 if is_linear else 1)
    transfer = {"transfer": "gamma"} if is_linear else {}
    ours = hdrplay.tonemap(rgb, backend="cpu", **transfer, **settings)
    return 255 * np.sqrt(np.nanmean((ours - theirs) ** 2))


def grey(rgb):
    return np.repeat(gamuts.luminance(rgb)[..., None], 3, axis=2)


@pytest.mark.parametrize(
    ("name", "command", "in_grey", "in_colour"),
    [
        ("reinhard_local", "reinhard02 --scales", 1.5, 1.5),
        ("durand", "durand02", 4, 6),
        ("mantiuk08", "mantiuk08", 1, 2.5),
    ],
)
def test_the_baselines_at_their_defaults(program, still, name, command, in_grey, in_colour):
    tool, *flags = command.split()
    command, is_linear = [program(f"pfstmo_{tool}"), *flags], name != "mantiuk08"
    assert codes_apart(command, grey(still), is_linear, operator=name) < in_grey
    assert codes_apart(command, still, is_linear, operator=name) < in_colour


@pytest.mark.parametrize("still", STILLS[:1], indirect=True)
@pytest.mark.parametrize(
    ("command", "settings", "tolerance"),
    [
        ("reinhard02 -s --phi 8 --key 0.36", {"phi": 8, "key": 0.36}, 3),
        ("durand02 -s 80 -r 1 -c 4", {"sigma_s": 80, "sigma_r": 1, "base_contrast": 4}, 7),
        (
            "mantiuk08 -e 1.2 -d g=2.2:l=100:b=0.5:k=0.01:a=400",
            {"enhancement": 1.2, "screen_white": 100, "screen_black": 0.5, "ambient": 400},
            1,
        ),
    ],
)
def test_the_baselines_parameters_mean_the_same(program, still, command, settings, tolerance):
    tool, *flags = command.split()
    name = {"reinhard02": "reinhard_local", "durand02": "durand"}.get(tool, tool)
    command, is_linear = [program(f"pfstmo_{tool}"), *flags], name != "mantiuk08"
    assert codes_apart(command, grey(still), is_linear, operator=name, **settings) < tolerance


def test_mantiuks_curve_for_video_is_near_its_curve_for_a_still(program, still):
    luminance = gamuts.luminance(still)
    theirs = pfstmo([program("pfstmo_mantiuk08")], luminance)
    ours = display("mantiuk08", luminance, scene_of(luminance))
    assert 255 * np.sqrt(np.mean((ours - theirs) ** 2)) < 15
