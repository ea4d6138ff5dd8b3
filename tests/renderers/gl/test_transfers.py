"""Frames on their way to the GPU as a decoder left them, and pictures on their way back."""

import weakref
from dataclasses import replace

import numpy as np
import pytest
from gl_cases import codes_off, interleaved, light, packed, tone_and_truth, video

from hdrplay.renderers.composition import Composition


@pytest.mark.parametrize("bits", [8, 10], ids=["NV12", "P010"])
def test_interleaved_chroma_is_drawn_as_it_is(either_gl, bits):
    planar = video("pq", bits)
    tone_map, truth = tone_and_truth(planar)
    paired = replace(planar, pixels=interleaved(planar.pixels))
    assert paired.pixels.chroma_pairs is not None
    assert codes_off(either_gl.render(paired, tone_map, paired.size), truth) <= 1


@pytest.mark.parametrize("depth", [8, 16, 32])
@pytest.mark.parametrize("width", [1, 61, 62, 63, 64])
def test_a_picture_collected_later_equals_one_read_at_once(either_gl, width, depth):
    """Three channels travel in texels of four, and more are in flight than the ring holds."""
    frames = [packed(light(width, 9, seed)) for seed in range(5)]
    pictures = [Composition.of(each, tone_and_truth(each)[0], each.size) for each in frames]
    started = [either_gl.start_array(each, depth) for each in pictures]
    for collect, picture in zip(started, pictures, strict=True):
        np.testing.assert_array_equal(collect(), either_gl.to_array(picture, depth), strict=True)


def test_a_frame_on_the_gpu_is_not_kept_in_memory_too(gl):
    frame = video("pq")
    gl.render(frame, tone_and_truth(frame)[0], frame.size)
    pixels = weakref.ref(frame.pixels)
    del frame
    assert pixels() is None
