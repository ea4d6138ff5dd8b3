"""Gain maps in HEIC and AVIF."""

import struct

import heif_files as heif
import numpy as np
import pytest
from heif_files import heif_bytes, iso_metadata, picture, tone_map, with_tone_map
from photos import REC2020_TO_709, box, pq_nits, srgb_light
from stills import opened, rgb_of

BASE, LEVELS = np.full((16, 24, 3), 188, "B"), np.full((4, 6), 153, "B")  # The level is 0.6.
SDR = srgb_light(188 / 255)
CORNER = np.zeros((8, 12), "B")
CORNER[:4, :6] = 255
QUARTER_TURN, MIRROR = box(b"irot", b"\1"), box(b"imir", b"\1")
APPLE_XMP = b'<a xmlns:g="http://ns.apple.com/HDRGainMap/1.0/" g:HDRGainMapHeadroom="%s"/>'


@pytest.fixture
def written(tmp_path):
    def write(content):
        (path := tmp_path / "a.avif").write_bytes(content)
        return path

    return write


def corners(path):
    """Each one's gain: top left, top right, bottom left and bottom right."""
    return (rgb_of(path, layer="hdr")[[0, 0, -1, -1], [0, -1, 0, -1], 1] / SDR).round(1).tolist()


@pytest.mark.parametrize(
    ("levels", "metadata", "expected"),
    [
        (LEVELS, iso_metadata(), SDR * 2**1.2),
        (LEVELS, iso_metadata((1, 2, 3)), SDR * 2 ** np.array([0.6, 1.2, 1.8])),
        (np.full((32, 48, 3), (0, 51, 255), "B"), iso_metadata(), SDR * 2 ** np.array([0, 0.4, 2])),
        (LEVELS, iso_metadata(offsets=(0.25, 0.5)), (SDR + 0.25) * 2**1.2 - 0.5),
    ],
    ids=["grey", "three ranges", "colour and larger", "offsets"],
)
def test_it_has_both_layers(written, levels, metadata, expected):
    path = written(with_tone_map(BASE, levels, metadata=metadata))
    clip = opened(path)
    assert (clip.info.layers, clip.info.layer) == (("sdr", "hdr"), "sdr")
    assert np.allclose(clip[0].rgb(), SDR)
    assert np.allclose(rgb_of(path, layer="hdr"), expected, rtol=2e-3)
    assert opened(path, for_hdr_target=True).info.layer == "hdr"


def test_the_gain_may_be_in_the_alternates_primaries(written):
    path = written(with_tone_map(BASE, LEVELS, metadata=iso_metadata((2, 0, 0), flags=0)))
    expected = REC2020_TO_709 @ (SDR * np.array([2**1.2, 1, 1]))
    assert np.allclose(rgb_of(path, layer="hdr"), expected, rtol=3e-3)


def test_an_hdr_base_is_the_default_and_has_an_sdr_layer(written):
    metadata = iso_metadata((4,), headrooms=(3, 0), offsets=(0.25, 0))
    path = written(with_tone_map(BASE, LEVELS, heif.PQ, metadata=metadata))
    clip, light = opened(path), pq_nits(188 / 255) / 203
    assert (clip.info.layers, clip.info.layer, clip.info.eotf) == (("sdr", "hdr"), "hdr", "pq")
    assert np.allclose(clip[0].rgb(), light, rtol=2e-3)
    assert opened(path, layer="sdr").info.eotf == "srgb"
    assert np.allclose(rgb_of(path, layer="sdr"), (light + 0.25) / 2**2.4, rtol=2e-3)


@pytest.mark.parametrize("tiled", [False, True])
@pytest.mark.parametrize("has_own", [False, True])
@pytest.mark.parametrize(
    ("turns", "expected"),
    [
        ((), [4, 1, 1, 1]),
        ((MIRROR,), [1, 4, 1, 1]),
        ((QUARTER_TURN,), [1, 1, 4, 1]),
        ((QUARTER_TURN, MIRROR), [1, 1, 1, 4]),
    ],
)
def test_the_map_turns_once_with_the_picture(written, turns, expected, has_own, tiled):
    base = picture(BASE, *turns, tiled=tiled)
    gain_map = picture(CORNER, *turns if has_own else (), tiled=tiled)
    assert corners(written(heif_bytes(base, tone_map(base, gain_map)))) == expected


def test_a_smaller_map_is_cropped_with_the_picture(written):
    base = picture(BASE, box(b"clap", struct.pack(">8i", 8, 1, 16, 1, -8, 1, 0, 1)))
    assert corners(written(heif_bytes(base, tone_map(base, picture(CORNER))))) == [4, 4, 1, 1]


def test_the_tone_map_may_be_the_primary_item(written):
    assert corners(written(heif_bytes(tone_map(picture(BASE), picture(CORNER))))) == [4, 1, 1, 1]


def test_a_mini_box_holds_one_too(written):
    assert corners(written(heif.mini_with_gain_map(BASE, CORNER, orientation=3))) == [1, 1, 1, 4]


def test_alpha_is_applied_to_either_layer(written):
    base, role = picture(BASE), b"urn:mpeg:mpegB:cicp:systems:auxiliary:alpha\0"
    alpha = picture(CORNER, box(b"auxC", heif.FULL, role))._replace(references=((b"auxl", [base]),))
    content = heif_bytes(base, alpha, tone_map(base, picture(LEVELS)))
    assert corners(written(content)) == [2.3, 0, 0, 0]


def test_an_older_iphone_gives_its_headroom_in_a_maker_note(written):
    entries = struct.pack(">H" + "2H2I" * 2 + "4x4i", 2, 33, 10, 1, 44, 48, 10, 1, 52, 3, 2, 0, 1)
    base = picture(BASE, heif.nclx(*heif.SRGB), QUARTER_TURN, tiled=True)
    exif = heif.describing(base, b"Exif", bytes(12) + b"Apple iOS\0\0\1MM" + entries)
    content = heif_bytes(base, exif, heif.apple_map(base, CORNER, QUARTER_TURN))
    assert corners(written(content)) == [1, 1, 8, 1]


def _apple(headroom, *others):
    base = picture(BASE)
    image = heif.apple_map(base, CORNER)
    xmp = heif.describing(image, b"mime", APPLE_XMP % headroom)
    return heif_bytes(base, xmp, *(tone_map(base, each) for each in others))


def test_the_standards_map_wins_over_apples(written):
    assert corners(written(_apple(b"6"))) == [6, 1, 1, 1]
    assert corners(written(_apple(b"6", picture(LEVELS)))) == [2.3] * 4


@pytest.mark.parametrize("layer", [None, "hdr"])
@pytest.mark.parametrize(
    "damaged",
    [
        lambda: with_tone_map(BASE, LEVELS, metadata=iso_metadata()[:-9]),
        lambda: with_tone_map(BASE, LEVELS, metadata=iso_metadata()[:-4] + bytes(4)),
        lambda: with_tone_map(BASE, LEVELS, metadata=iso_metadata((900,))),
        lambda: with_tone_map(BASE, LEVELS, version=1),
        lambda: heif_bytes(tone_map(picture(BASE))),
        lambda: heif_bytes(tone_map(picture(BASE), picture(LEVELS)._replace(kind=b"jpeg"))),
        lambda: _apple(b"much"),
        lambda: _apple(b'"<'),
        lambda: heif_bytes(base := picture(BASE), heif.apple_map(base, LEVELS)),
    ],
    ids=["short", "zero", "range", "version", "missing", "codec", "word", "xml", "headroom"],
)
def test_damage_gets_a_notice_and_the_base_picture(written, damaged, layer, caplog):
    assert np.allclose(rgb_of(written(damaged()), layer=layer), SDR)
    assert ["a.avif: its gain map" in line for line in caplog.messages] == [True]


def test_a_map_that_does_not_decode_gets_a_notice_when_it_is_needed(written, caplog):
    content = heif_bytes(tone_map(picture(BASE), picture(LEVELS)._replace(data=b"junk")))
    assert np.allclose(rgb_of(written(content), layer="hdr"), SDR)
    assert "its gain map cannot be used" in caplog.text


def test_a_public_avif_gives_the_light_of_its_hdr_twin(data):
    rgb = rgb_of(data / "photos/seine_sdr_gainmap_srgb.avif", layer="hdr")
    twin = rgb_of(data / "photos/seine_hdr_rec2020.avif")
    assert np.abs(rgb - twin).mean() < 0.04 * twin.mean()


def test_a_heic_from_libheif_has_apples_map(data):
    row = rgb_of(data.parent / "cases/gain_map.heic", layer="hdr")[32, :, 1]
    assert row[80] / row[16] == pytest.approx(4, rel=0.01)
