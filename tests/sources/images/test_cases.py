"""The small files beside the public data, each of which once gave a wrong picture."""

import numpy as np
import pytest
from stills import opened, rgb_of

from hdrplay.base.errors import FrameError


@pytest.fixture
def cases(data):
    return data.parent / "cases"


@pytest.mark.parametrize("name", ["first_part_rgba.exr", "file_output.exr"])
def test_the_finished_picture_is_shown(cases, name):
    assert (rgb_of(cases / name) == [0.25, 1, 4]).all()


def test_a_vanished_beauty_is_named(cases):
    with pytest.raises(FrameError, match=r"View\.Combined"):
        opened(cases / "beauty_vanishes")[1]


@pytest.mark.parametrize("name", ["interop_pq.exr", "png_pq_profile.png"])
def test_pq_is_followed(cases, name):
    row = rgb_of(cases / name)[0]
    assert np.isclose(row, 4.844, rtol=0.02).all(axis=1).any()
    assert np.isclose(row, [1.717, 0.364, 0.111], rtol=0.02).all(axis=1).any()


def test_an_srgb_profile_on_floats_is_named(cases, caplog):
    assert (rgb_of(cases / "float_srgb.tif") == 0.75).any()
    assert "ICC profile" in caplog.text


@pytest.mark.parametrize(
    ("name", "options", "colour"),
    [
        ("camera_adobe_rgb.jpg", {}, [0.828, 0.070, 0.027]),
        ("matte_in_alpha.dpx", {}, [0.523] * 3),
        ("packed10.dpx", {"input_transfer": "linear"}, [0.6, 0.5, 0.4]),
        ("brackets.exr", {}, [0.25, 1, 4]),
    ],
)
def test_the_last_band(cases, name, options, colour):
    assert rgb_of(cases / name, **options)[0, -1] == pytest.approx(colour, abs=1e-3)
