"""Deep OpenEXR, written by the library and composited here from back to front."""

import numpy as np
import OpenEXR
import pytest
from stills import opened, rgb_of, tiles, write_deep

from hdrplay.base.errors import FrameError


@pytest.fixture
def deep():
    random, shape = np.random.default_rng(1), (11, 70, 12)
    samples = {name: (random.integers(0, 5, shape) / 4).astype("e") for name in "RGBA"}
    samples["Z"] = random.random(shape, "f")
    counts = random.integers(0, 13, shape[:2])
    counts[0, 0], counts[3], counts[5, 8:] = 2, 0, 0
    for name in "RGBAZ":
        samples[name][7] = 0.5  # so that run lengths pay
    return samples, counts


def over(samples, counts, alphas="AAA"):
    flat = np.zeros((*counts.shape, 3))
    for at, count in np.ndenumerate(counts):
        for each in np.argsort(samples["Z"][at][:count], kind="stable")[::-1]:
            colour, alpha = ([float(samples[n][at][each]) for n in ns] for ns in ("RGB", alphas))
            flat[at] = colour + (1 - np.array(alpha)) * flat[at]
    return flat


@pytest.mark.parametrize("compression", ["NO", "RLE", "ZIPS"])
@pytest.mark.parametrize("tiled", [False, True])
def test_samples_are_composited_by_depth(tmp_path, deep, compression, tiled):
    header = {"compression": getattr(OpenEXR, f"{compression}_COMPRESSION")}
    path = write_deep(tmp_path / "a.exr", *deep, **header | (tiles(32, 4) if tiled else {}))
    assert np.allclose(rgb_of(path), over(*deep), atol=1e-5)


def test_each_colour_may_have_an_alpha_of_its_own(tmp_path, deep):
    samples, counts = deep
    samples |= {"AR": samples["G"], "AG": samples["B"], "AB": samples["R"]}
    path = write_deep(tmp_path / "a.exr", samples, counts)
    assert np.allclose(rgb_of(path), over(samples, counts, ["AR", "AG", "AB"]), atol=1e-5)


def test_depth_shows_the_nearest_sample(tmp_path, deep):
    path = write_deep(tmp_path / "a.exr", *deep)
    assert rgb_of(path, layer="Z")[0, 0, 0] == deep[0]["Z"][0, 0, :2].min()


@pytest.mark.parametrize("kept", [-1, -2000])
def test_a_file_cut_short_is_named(tmp_path, deep, kept):
    path = write_deep(tmp_path / "a.exr", *deep)
    path.write_bytes(path.read_bytes()[:kept])
    with pytest.raises(FrameError, match=r"a\.exr: the file ends at row"):
        opened(path)
