"""Gain maps in JPEG."""

import struct

import imagecodecs
import numpy as np
import pytest
from photos import (
    REC2020_TO_709,
    iso_segment,
    jpeg_bytes,
    srgb_light,
    with_gain_map,
    xmp_segment,
)
from PIL import Image
from stills import opened, rgb_of

import hdrplay
from hdrplay.base.errors import FrameError

ADOBE, APPLE = "http://ns.adobe.com/hdr-gain-map/1.0/", "http://ns.apple.com/HDRGainMap/1.0/"
BASE, LEVELS = np.full((32, 32, 3), 188, "B"), np.full((8, 8), 153, "B")  # The level is 0.6.
SDR = srgb_light(188 / 255)
APPLE_SHARE = ((0.6 + 0.099) / 1.099) ** (1 / 0.45)
PROMISE = xmp_segment(ADOBE, 'hdrgm:Version="1.0"')
THREE = "".join(f"<rdf:li>{n}</rdf:li>" for n in (1, 2, 3))


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.jpg"


@pytest.mark.parametrize(
    ("segment", "expected"),
    [
        (iso_segment(-1, 4), SDR * 4),
        (
            xmp_segment(ADOBE, 'hdrgm:GainMapMax="3" hdrgm:Gamma="0.5" hdrgm:OffsetSDR="0.25"'),
            (SDR + 0.25) * 2 ** (3 * 0.36) - 1 / 64,
        ),
        (
            xmp_segment(
                ADOBE, "", f"<hdrgm:GainMapMax><rdf:Seq>{THREE}</rdf:Seq></hdrgm:GainMapMax>"
            ),
            (SDR + 1 / 64) * 2 ** np.array([0.6, 1.2, 1.8]) - 1 / 64,
        ),
        (xmp_segment(APPLE, 'hdrgm:HDRGainMapHeadroom="5"'), SDR * (1 + 4 * APPLE_SHARE)),
    ],
)
def test_each_kind_has_both_layers(path, segment, expected):
    path.write_bytes(with_gain_map(BASE, LEVELS, segment))
    clip = opened(path)
    assert (clip.info.layers, clip.info.layer, clip.info.eotf) == (("sdr", "hdr"), "sdr", "srgb")
    assert np.allclose(clip[0].rgb(), SDR)
    assert np.allclose(rgb_of(path, layer="hdr"), expected, rtol=2e-3)


def test_an_hdr_base_is_the_default_and_has_an_sdr_layer(path):
    values = 'hdrgm:GainMapMax="2" hdrgm:OffsetSDR="0" hdrgm:BaseRenditionIsHDR="True"'
    path.write_bytes(with_gain_map(BASE, LEVELS, xmp_segment(ADOBE, values)))
    assert opened(path).info.layer == "hdr"
    assert np.allclose(rgb_of(path, layer="sdr"), (SDR + 1 / 64) / 2**1.2, rtol=2e-3)


def test_an_older_iphone_gives_its_headroom_in_a_maker_note(path):
    entries = struct.pack(">H" + "2H2I" * 2 + "4x4i", 2, 33, 10, 1, 44, 48, 10, 1, 52, 3, 2, 0, 1)
    exif = Image.Exif()
    exif[0x927C] = b"Apple iOS\0\0\1MM" + entries
    path.write_bytes(with_gain_map(BASE, LEVELS, xmp_segment(APPLE), exif=exif.tobytes()))
    assert np.allclose(rgb_of(path, layer="hdr"), SDR * (1 + 7 * APPLE_SHARE), rtol=2e-3)


def test_the_map_turns_with_the_picture(path):
    exif, levels = Image.Exif(), np.zeros((16, 16), "B")
    exif[0x0112], levels[:8] = 6, 255  # The stored top is on the right.
    path.write_bytes(with_gain_map(BASE, levels, iso_segment(0, 2), exif=exif.tobytes()))
    assert rgb_of(path, layer="hdr")[0, [0, -1], 0] / SDR == pytest.approx([1, 4], rel=2e-3)


def test_the_light_is_libultrahdr(path):
    rgba = np.ones((64, 64, 4), "e")
    rgba[..., :3] = np.geomspace(0.05, 4, 64)[:, None] * [1, 0.8, 0.6]
    path.write_bytes(imagecodecs.ultrahdr_encode(rgba, level=100, gamut=2))
    expected = imagecodecs.ultrahdr_decode(path.read_bytes())[..., :3] @ REC2020_TO_709.T
    assert np.abs(rgb_of(path, layer="hdr") / expected - 1).mean() < 0.02


@pytest.mark.parametrize("layer", [None, "hdr"])
@pytest.mark.parametrize(
    "damaged",
    [
        jpeg_bytes(BASE, PROMISE),
        with_gain_map(BASE, LEVELS, iso_segment(0, 2))[:-4],
        with_gain_map(BASE, LEVELS, (0xE2, iso_segment(0, 2)[1][:-9])),
        with_gain_map(BASE, LEVELS, xmp_segment(ADOBE, 'hdrgm:GainMapMax="much"')),
        with_gain_map(BASE, LEVELS, xmp_segment(ADOBE, 'hdrgm:GainMapMax="2" hdrgm:Gamma="0"')),
        with_gain_map(BASE, LEVELS, xmp_segment(ADOBE, "<")),
        with_gain_map(BASE, LEVELS, xmp_segment(APPLE)),
    ],
    ids=["missing", "cut", "short", "word", "gamma", "xml", "headroom"],
)
def test_damage_gets_a_notice_and_the_base_picture(path, damaged, layer, caplog):
    path.write_bytes(damaged)
    assert np.allclose(rgb_of(path, layer=layer), SDR)
    assert ["a.jpg: its gain map" in line for line in caplog.messages] == [True]


def test_a_second_image_need_not_be_a_gain_map(path, caplog):
    path.write_bytes(jpeg_bytes(BASE) + jpeg_bytes(LEVELS))
    assert (opened(path).info.layers, caplog.messages) == ((), [])


def test_an_unknown_layer_gets_a_hint(path):
    path.write_bytes(with_gain_map(BASE, LEVELS, iso_segment(0, 2)))
    with pytest.raises(FrameError, match="did you mean hdr"):
        opened(path, layer="hdr10")


def test_a_public_gain_map_gives_the_light_of_its_avif_twin(data):
    rgb = rgb_of(data / "photos/seine_sdr_gainmap_srgb.jpg", layer="hdr")
    twin = rgb_of(data / "photos/seine_hdr_rec2020.avif")
    assert rgb.mean(axis=(0, 1)) == pytest.approx(twin.mean(axis=(0, 1)), rel=0.03)


@pytest.mark.parametrize(("target", "usual"), [("p3", "sdr"), ("hdr10", "hdr")])
def test_the_target_chooses_the_default_layer(path, target, usual):
    path.write_bytes(with_gain_map(BASE, LEVELS, iso_segment(0, 2)))
    shown = next(hdrplay.render(path, target=target))
    for layer in ("sdr", "hdr"):
        chosen = next(hdrplay.render(hdrplay.open(path, layer=layer), target=target))
        assert np.array_equal(shown, chosen) == (layer == usual)
