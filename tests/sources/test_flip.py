"""`--flip` turns every kind of source upside down."""

import numpy as np
import pytest
import tifffile
from stills import named, opened, pfm_bytes, png_bytes, radiance_bytes, ramp, rgbe_pixels, write_exr

import hdrplay
from hdrplay.cli.main import main
from hdrplay.colour import h273
from hdrplay.model.frame import Frame, Planar
from hdrplay.model.input_options import InputOptions
from hdrplay.sources.arrays import ArrayClip

WRITERS = {
    "a.pfm": lambda path: path.write_bytes(pfm_bytes(ramp())),
    "a.hdr": lambda path: path.write_bytes(radiance_bytes(rgbe_pixels(6, 9))),
    "a.png": lambda path: path.write_bytes(png_bytes((ramp() * 16).astype("B"))),
    "a.tif": lambda path: tifffile.imwrite(path, ramp(), photometric="rgb"),
    "a.exr": lambda path: write_exr(path, named(ramp())),
}


@pytest.mark.parametrize("name", WRITERS)
def test_an_image_is_turned_and_cached_apart(tmp_path, name):
    WRITERS[name](tmp_path / name)
    plain, turned = hdrplay.open(tmp_path / name), hdrplay.open(tmp_path / name, flip=True)
    assert np.array_equal(turned[0].rgb(), plain[0].rgb()[::-1])
    assert turned.identity(0) != plain.identity(0)


@pytest.mark.parametrize("height", [5, 6])
@pytest.mark.parametrize("siting", [0.0, 0.5])
def test_subsampled_chroma_stays_with_its_pixels(height, siting):
    random = np.random.default_rng(0)
    planes = tuple(random.integers(64, 192, shape, "B") for shape in [(height, 4), (3, 2), (3, 2)])
    matrix = h273.to_signal(h273.MATRIX_BT709, 8, full_range=True)
    frame = Frame(Planar(planes, (4, height), matrix, "srgb", (2, 2), (0.0, siting)))
    turned = ArrayClip([frame], InputOptions(flip=True))[0]
    assert np.allclose(turned.rgb(), frame.rgb()[::-1])


def test_a_packed_movie_is_turned_and_metered_again(tmp_path):
    WRITERS["a.hdr"](tmp_path / "a.hdr")
    assert main(["pack", str(tmp_path / "a.hdr"), "--flip", "-o", str(tmp_path / "a.hdrm")]) == 0
    with opened(tmp_path / "a.hdrm") as packed, opened(tmp_path / "a.hdrm", flip=True) as turned:
        assert np.array_equal(turned[0].rgb(), opened(tmp_path / "a.hdr")[0].rgb())
        assert np.array_equal(turned[0].rgb(), packed[0].rgb()[::-1])
        assert packed.stored_stats(0) is not None
        assert turned.stored_stats(0) is None
