"""Export to a JPEG with a gain map."""

import re

import imagecodecs
import numpy as np
import pytest
from photos import iso_segment, jpeg_bytes, srgb_light, with_gain_map
from PIL import Image
from stills import pfm_bytes, rgb_of

import hdrplay
from hdrplay.base.errors import Error
from hdrplay.writers.truncation import condition

WEIGHTS = np.array([0.2126, 0.7152, 0.0722])
RAMP = np.geomspace(0.02, 16, 96)[None, :, None]
LIGHT = RAMP * np.linspace([1, 1, 1], [1, 0.5, 0.2], 48)[:, None]  # to 3,248 cd/m²


@pytest.fixture
def scene(tmp_path):
    (path := tmp_path / "scene.pfm").write_bytes(pfm_bytes(LIGHT.astype("f")))
    return path


@pytest.fixture
def graded(scene):
    hdrplay.save(
        scene, path := scene.with_name("graded.png"), operator="linear", target="hdr10", peak=10_000
    )
    return path


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out.jpg"


def by_libultrahdr(path):
    return imagecodecs.ultrahdr_decode(path.read_bytes())[..., :3].astype("f")


def assert_near(light, expected):
    error = np.abs((light @ WEIGHTS) / (expected @ WEIGHTS) - 1)
    assert error.mean() < 0.012
    assert np.percentile(error, 99) < 0.04
    assert np.abs(light / expected - 1).mean() < 0.025


@pytest.mark.parametrize("backend", ["cpu", "gl"])
@pytest.mark.parametrize("operator", ["cinema", "reinhard"])
def test_the_base_is_the_plain_export_and_the_light_comes_back(graded, out, backend, operator):
    hdrplay.save(graded, out, gain_map=True, backend=backend, operator=operator)
    hdrplay.save(graded, plain := out.with_stem("plain"), backend=backend, operator=operator)
    assert np.array_equal(imagecodecs.imread(out), imagecodecs.imread(plain))
    assert_near(by_libultrahdr(out), LIGHT)
    assert_near(rgb_of(out, layer="hdr"), LIGHT)


def test_a_p3_base_gives_the_same_light(graded, out):
    hdrplay.save(graded, out, gain_map=True, target="p3")
    assert_near(rgb_of(out, layer="hdr"), LIGHT)


def test_the_xmp_alone_gives_it_too_and_the_index_leads_to_the_map(graded, out):
    hdrplay.save(graded, out, gain_map=True)
    content = out.read_bytes()
    first, second = Image.open(out)._getmp()[0xB002]
    start = content.index(b"MPF\0") + 4 + second["DataOffset"]
    assert (first["Size"], second["Size"]) == (start, len(content) - start)
    assert content[start:].startswith(b"\xff\xd8")
    assert b'Item:Length="%d"' % second["Size"] in content
    out.write_bytes(content.replace(b"urn:iso:std", b"urn:not:std"))
    assert_near(by_libultrahdr(out), LIGHT)


def test_exposure_saturation_and_the_peak_reach_the_light(graded, out):
    hdrplay.save(graded, out, gain_map=True, exposure=-1, saturation=0)
    assert_near(by_libultrahdr(out), (LIGHT @ WEIGHTS)[..., None].repeat(3, 2) / 2)
    hdrplay.save(graded, out, gain_map=True, peak=1000, overwrite=True)
    light = by_libultrahdr(out)
    assert (light @ WEIGHTS).max() * 203 == pytest.approx(1000, rel=0.05)
    assert_near(light[:, :48], LIGHT[:, :48])


@pytest.mark.parametrize("operator", ["drago", "reinhard"])
def test_linear_light_keeps_its_ratios_and_the_bases_average(scene, out, operator):
    hdrplay.save(scene, out, gain_map=True, operator=operator)
    light, luminance = by_libultrahdr(out), LIGHT @ WEIGHTS
    column = np.abs(np.log(luminance[0]) - np.log(luminance).mean()).argmin()
    base = srgb_light(imagecodecs.imread(out)[0, column, 1] / 255)
    assert light[0, column, 1] == pytest.approx(base, rel=0.05)
    assert_near(light[:, 24:], LIGHT[:, 24:] * np.median(light / LIGHT))


def test_sequences_in_a_batch_are_resized_with_their_maps(tmp_path):
    for name in ("a", "b"):
        for number in (1, 2, 3):
            flat = np.full((32, 48, 3), 2.0**number, "f")
            (tmp_path / f"{name}.{number}.pfm").write_bytes(pfm_bytes(flat))
    output = tmp_path / "out/{name}.#.jpg"
    hdrplay.save(tmp_path, output, gain_map=True, size=(24, 32), operator="linear", backend="gl")
    lights = [by_libultrahdr(path) for path in sorted(output.parent.iterdir())]
    assert [each.shape for each in lights] == [(32, 24, 3)] * 6
    assert [each[16, 12, 1] for each in lights] == pytest.approx([2, 4, 8] * 2, rel=0.02)
    assert max(each[:4].max() for each in lights) < 0.001  # the bars


def test_a_photograph_with_a_gain_map_gives_its_hdr_layer(tmp_path, out):
    codes, levels = np.full((16, 16, 3), 188, "B"), np.full((8, 8), 255, "B")
    (source := tmp_path / "in.jpg").write_bytes(with_gain_map(codes, levels, iso_segment(0, 2)))
    hdrplay.save(source, out, gain_map=True)
    assert np.allclose(by_libultrahdr(out), 4 * srgb_light(188 / 255), rtol=0.02)


def test_a_burn_in_is_the_same_in_both_pictures(out):
    hdrplay.save(
        [np.full((180, 320, 3), 0.8, "f")], out, gain_map=True, burn_in=True, operator="linear"
    )
    base = srgb_light(imagecodecs.imread(out) / 255)
    assert base.min() < 0.3
    assert np.abs(by_libultrahdr(out) - base).mean() < 0.02


def test_black_can_be_read(out):
    hdrplay.save([np.zeros((16, 16, 3), "f")], out, gain_map=True)
    assert by_libultrahdr(out).max() < 0.001


@pytest.mark.parametrize(
    ("name", "settings", "words"),
    [
        ("a.png", {}, "gain_map=True is for JPEG"),
        ("a.mp4", {}, "gain_map=True is for JPEG"),
        ("a.jpg", {"target": "hlg"}, 'needs an SDR base; leave out target="hlg"'),
        ("a.jpg", {"channel": "r"}, "leave out channel"),
    ],
)
def test_it_is_refused_where_it_makes_no_sense(scene, name, settings, words):
    with pytest.raises(Error, match=re.escape(words)):
        hdrplay.save(scene, scene.with_name(name), gain_map=True, **settings)
    assert not scene.with_name(name).exists()


def test_an_sdr_source_is_refused(tmp_path, out):
    (source := tmp_path / "in.jpg").write_bytes(jpeg_bytes(np.zeros((8, 8, 3), "B")))
    with pytest.raises(Error, match=r"in\.jpg: it is SDR"):
        hdrplay.save(source, out, gain_map=True)


def test_a_file_that_is_cut_in_its_map_is_not_whole(scene, out):
    hdrplay.save(scene, out, gain_map=True)
    assert condition(out) == "whole"
    out.write_bytes(out.read_bytes()[:-20])
    assert condition(out) == "truncated"
