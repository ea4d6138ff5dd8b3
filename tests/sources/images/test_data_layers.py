"""What tells data from light, its range, alpha, and the file's own names and metadata."""

import numpy as np
import OpenEXR
import pytest
import tifffile
from PIL import Image, PngImagePlugin

import hdrplay

RAMP = np.tile(np.linspace(2, 10, 32, dtype=np.float32), (16, 1))


def write(path, planes, **header):
    OpenEXR.File(header, {name: plane.copy() for name, plane in planes.items()}).write(str(path))
    return path


@pytest.mark.parametrize(
    ("channels", "layer", "kind"),
    [
        ("R G B Z", None, None),
        ("R G B Z", "Z", "depth"),
        ("R G B A", "A", "mask"),
        ("R G B", "G", None),
        ("Z", None, "depth"),
        ("Y", None, None),
        ("lamp", None, None),
        ("X Y Z", None, None),
        ("R G B N.X N.Y N.Z", "N", "vector"),
        ("R G B worldNormal.R worldNormal.G worldNormal.B", "worldNormal", "vector"),
        ("R G B forward.u forward.v", "forward", "vector"),
        ("R G B View.Depth.Z", "View.Depth", "depth"),
        ("R G B View.IndexOB.X", "View.IndexOB", "id"),
        ("R G B objectId", "objectId", "id"),
        ("R G B thickness", "thickness", "value"),
        ("R G B light_a.R light_a.G light_a.B", "light_a", None),
        ("R G B albedo.R albedo.G albedo.B", "albedo", None),
        ("mask.Combined.R mask.Combined.G mask.Combined.B", None, None),
        ("A.R A.G A.B", None, None),
    ],
)
def test_data_is_told_from_light(tmp_path, channels, layer, kind):
    path = write(tmp_path / "a.exr", dict.fromkeys(channels.split(), RAMP))
    assert hdrplay.open(path, layer=layer).info.data == kind


@pytest.mark.parametrize("far", [np.inf, 1e10, 65504, 1000, 0])
def test_depth_has_one_range_for_the_clip_without_its_far_plane(tmp_path, far):
    for number in range(3):
        depth = RAMP + number
        depth[:6] = far
        write(tmp_path / f"a.{number}.exr", {"Z": depth})
    assert hdrplay.open(tmp_path).info.data_range == (2, 12)


def test_an_edge_that_is_mixed_with_an_empty_0_is_not_the_nearest_depth(tmp_path):
    depth = RAMP.copy()
    depth[:6], depth[6, 9] = 0, 0.1
    assert hdrplay.open(write(tmp_path / "a.exr", {"Z": depth})).info.data_range == (2, 10)


def test_vectors_are_even_around_zero_and_no_primaries_mix_them(tmp_path):
    planes = {"motion.R": RAMP, "motion.G": RAMP * 0, "motion.B": RAMP / 2}
    aces = (0.7347, 0.2653, 0.0, 1.0, 0.0001, -0.077, 0.32168, 0.33767)
    clip = hdrplay.open(write(tmp_path / "a.exr", planes, chromaticities=aces))
    assert (clip.info.data_range, clip.info.channels) == ((-10, 10), tuple(planes))
    assert np.array_equal(clip[0].rgb(), np.dstack(list(planes.values())))


@pytest.mark.parametrize("suffix", ["exr", "png", "tif"])
@pytest.mark.parametrize("flip", [False, True])
def test_alpha_and_metadata_are_read(tmp_path, suffix, flip):
    alpha = np.random.default_rng(0).integers(0, 256, RAMP.shape, np.uint8)
    rgba, path = np.dstack([alpha // 2] * 3 + [alpha]), tmp_path / f"a.{suffix}"
    if suffix == "exr":
        write(path, dict.fromkeys("RGB", RAMP) | {"A": alpha / np.float32(255)}, Software="Mitsuba")
    elif suffix == "png":
        (texts := PngImagePlugin.PngInfo()).add_text("Software", "Mitsuba")
        Image.fromarray(rgba).save(path, pnginfo=texts)
    else:
        tifffile.imwrite(path, rgba, extrasamples=["assocalpha"], software="Mitsuba")
    clip = hdrplay.open(path, flip=flip)
    assert (clip.info.alpha, clip.info.metadata["Software"]) == ("A", "Mitsuba")
    wanted = alpha[::-1] if flip else alpha
    np.testing.assert_allclose(clip.read_alpha(0).rgb()[..., 1], wanted / 255, atol=1e-6)
