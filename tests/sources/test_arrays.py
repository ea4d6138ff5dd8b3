"""Arrays as frames and clips."""

import numpy as np
import pytest
from stills import ramp

from hdrplay.base.errors import Error
from hdrplay.model.input_options import InputOptions
from hdrplay.sources.arrays import ArrayClip


@pytest.mark.parametrize("dtype", ["e", "f", "d", ">f4"])
def test_colour_alpha_and_grey(dtype):
    rgb = ramp().astype(dtype)
    clip = ArrayClip([rgb, np.dstack([rgb, 0 * rgb[..., 0]]), rgb[::-1, :, 0]], InputOptions(fps=5))
    assert (len(clip), clip.fps, clip.info.size) == (3, 5, (9, 6))
    for frame, expected in zip(clip, [rgb, rgb, rgb[::-1, :, [0, 0, 0]]], strict=True):
        assert np.array_equal(frame.rgb(), expected)
        assert frame.pixels.data.flags.c_contiguous


def frame_from_array(array, options):
    return ArrayClip([array], options)[0]


def test_one_array_of_frames():
    assert np.array_equal(
        ArrayClip(np.stack([ramp(), 2 * ramp()]), InputOptions())[1].rgb(), 2 * ramp()
    )


def test_the_caller_may_reuse_its_array():
    rgb = ramp()
    frame = frame_from_array(rgb, InputOptions())
    rgb[:] = 0
    assert np.array_equal(frame.rgb(), ramp())


def test_bytes_are_srgb_and_other_integers_are_light():
    assert np.allclose(frame_from_array(np.uint8([[188]]), InputOptions()).rgb(), 0.5029, atol=1e-4)
    assert (frame_from_array([[188]], InputOptions()).rgb() == 188).all()


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        ([], "no arrays"),
        ([np.ones(3)], r"array 0: its shape is \(3,\)"),
        ([np.ones((3, 8, 8))], "its shape is"),
        ([np.ones((0, 8, 3))], "no pixels"),
        ([np.ones((2, 2), complex)], "give real numbers"),
        ([[[1, 2], [3]]], "array 0: "),
    ],
)
def test_what_is_not_an_image(arrays, message):
    with pytest.raises(Error, match=message):
        ArrayClip(arrays, InputOptions())
