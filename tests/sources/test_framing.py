import numpy as np
import pytest
from gl_cases import interleaved, light, packed, video
from videos import luma, lumas, pattern

import hdrplay
from hdrplay.model.cropping import cropped
from hdrplay.model.frame import Frame
from hdrplay.model.input_options import InputOptions
from hdrplay.sources.arrays import ArrayClip
from hdrplay.sources.framing import framed


def boxed(bar, level=0.5):
    rgb = np.zeros((96, 128, 3), np.float32)
    rgb[bar : 96 - bar] = level
    return rgb


def size_of(pictures):
    return framed(ArrayClip(pictures, InputOptions()), InputOptions(crop="auto")).info.size


@pytest.mark.parametrize("backend", ["cpu", "gl"])
@pytest.mark.parametrize("margins", [(4, 6, 8, 2), (3, 5, 2, 0)])
def test_a_cropped_view_draws_as_that_part_of_the_frame(backend, margins):
    planar, (left, top, right, bottom) = video("pq"), margins
    paired = Frame(interleaved(planar.pixels), planar.matrix)
    for frame in planar, paired, *(packed(light(), form) for form in ("rgbe", "half", "float")):
        view, (width, height) = cropped(frame, margins), frame.size
        pictures = view, frame.rgb()[top : height - bottom, left : width - right]
        look = {"operator": "reinhard", "adapt": "fixed", "nits": 100, "gamut": "clip"}
        shown, truth = (hdrplay.tonemap(each, backend=backend, **look) for each in pictures)
        # The outermost pixels no longer take chroma from beyond the cut.
        np.testing.assert_allclose(shown[2:-2, 2:-2], truth[2:-2, 2:-2], atol=0.02)
        assert view.pixels.nbytes == frame.pixels.nbytes


def test_a_ratio_crops_a_video_as_ffmpeg_does_and_copies_nothing(ffmpeg, tmp_path):
    path, cut = tmp_path / "whole.mkv", tmp_path / "cut.mkv"
    ffmpeg(*pattern(2), "-c:v", "ffv1", path)
    ffmpeg("-i", path, "-vf", "crop=48:48", "-c:v", "ffv1", cut)
    with hdrplay.open(path, crop="1:1") as clip:
        np.testing.assert_array_equal(luma(clip[1]), lumas(ffmpeg, cut, (48, 48))[1])
        assert luma(clip[1]).strides[0] >= 64
    sizes = {"none": (64, 48), "4:3": (64, 48), 2.39: (64, 26), "2": (64, 32)}
    for crop, size in sizes.items():
        with hdrplay.open(path, crop=crop) as clip:
            assert clip.info.size == clip[0].size == size


def test_aspect_shapes_the_whole_frame_before_it_is_cropped():
    assert hdrplay.tonemap(boxed(0), aspect="2:1").shape == (96, 192, 3)
    assert hdrplay.tonemap(boxed(0), aspect=2, crop="1:1").shape == (96, 96, 3)
    assert hdrplay.tonemap(boxed(12), aspect=2, crop="auto").shape == (72, 192, 3)


def test_auto_holds_still_through_dark_scenes_and_cuts_no_picture():
    black, lamp, titled, night = boxed(0, 0), boxed(0, 0), boxed(20), boxed(0, 0)
    lamp[40:50, 60:70] = titled[82:86, 50:80] = night[0:3, 10:20] = 1
    assert size_of([black, lamp, boxed(20), boxed(20, 0.001), black]) == (128, 56)
    assert size_of([black, lamp]) == size_of([black]) == (128, 96)
    assert size_of([boxed(20), boxed(17), boxed(20)]) == (128, 62)
    assert size_of([boxed(20), boxed(0), boxed(20)]) == (128, 96)
    assert size_of([boxed(20), night, boxed(20)]) == (128, 76)
    assert size_of([boxed(20), titled, boxed(20)]) == (128, 66)


def test_auto_reads_little_of_a_long_film():
    class Long(ArrayClip):
        def __len__(self):
            return 200_000

        def keyframe_before(self, index):
            return index - index % 250

        def read(self, index):
            read.append(index)
            return super().read(0)

    read = []
    clip = Long([boxed(20)], InputOptions())
    read.clear()
    assert framed(clip, InputOptions(crop="auto")).info.size == (128, 56)
    assert len(read) <= 24
    assert not any(index % 250 for index in read)


@pytest.mark.parametrize("name", ["crop", "aspect"])
@pytest.mark.parametrize("value", ["wide", "16:0", "-2", "nan", "1:2:3", 400, True])
def test_a_bad_ratio_is_explained(name, value):
    with pytest.raises(hdrplay.Error, match=f"{name} cannot be .*as 2.39 or 16:9"):
        hdrplay.tonemap(boxed(0), **{name: value})
