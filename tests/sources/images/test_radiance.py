"""Radiance files in every form, against a plain writer, worked values and FFmpeg."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from stills import (
    SIZE_LINES,
    flat_row,
    new_row,
    old_row,
    opened,
    radiance_bytes,
    rgb_of,
    rgbe_pixels,
    rgbe_values,
)

from hdrplay.base.errors import FrameError
from hdrplay.model.frame import Float, Frame, Rgbe
from hdrplay.model.input_options import InputOptions
from hdrplay.sources.images import radiance

ONE = np.array([[[128, 128, 128, 129]]], np.uint8)
RED = np.array([[[128, 0, 0, 129]]], np.uint8)
REC2020 = b"PRIMARIES= 0.708 0.292 0.170 0.797 0.131 0.046 0.3127 0.3290\n"


def decode(data, **options):
    return radiance.decode(data, "a.hdr", InputOptions(**options))


def pixel(header, pixels=ONE, **options):
    return decode(radiance_bytes(pixels, b"#?RADIANCE\n" + header), **options).rgb()[0, 0]


def test_worked_values_with_no_half_step():
    pixels = np.array([[[128, 64, 1, 129], [200, 200, 200, 0], [255, 0, 128, 160]]], np.uint8)
    frame = decode(radiance_bytes(pixels))
    assert frame.rgb().tolist() == [[[1, 0.5, 2**-7], [0, 0, 0], [255 * 2**24, 0, 2**31]]]
    assert isinstance(frame.pixels, Rgbe)
    assert (frame.nits, frame.needs_matrix) == (179, False)


@pytest.mark.parametrize(
    "header",
    [
        b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 1\n",
        b"#?RGBE\n\n-Y 1 +X 1\n",
        b"#?RADIANCE\n#?RADIANCE\n# a comment\nFORMAT=32-bit_rle_rgbe\nGAMMA=2.2\n\n-Y 1 +X 1\n",
        b"FORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 1\n",
        b"made by hand\n\n-Y 1 +X 1\n",
        b"\n-Y 1 +X 1\n",
        b"#?RADIANCE\r\nFORMAT=32-bit_rle_rgbe\r\nEXPOSURE=1\r\n\r\n-Y 1 +X 1\r\n",
        b"#?RADIANCE\n\n-Y        1 +X 1       \n",
        b"#?RADIANCE\n# caf\xe9 \xff\xfe\x85EXPOSURE=2\n\n-Y 1 +X 1\n",
        pytest.param(b"#?RADIANCE\n" + b"# history\n" * 9000 + b"\n-Y 1 +X 1\n", id="long"),
    ],
)
def test_header_forms(tmp_path, header):
    # The pixel's own bytes are white space, which the size line must not swallow.
    (tmp_path / "a.pic").write_bytes(header + bytes([10, 32, 13, 136]))
    assert rgb_of(tmp_path / "a.pic").tolist() == [[[10, 32, 13]]]


@pytest.mark.parametrize("size_line", SIZE_LINES)
@given(
    height=st.integers(1, 12),
    width=st.sampled_from([1, 2, 7, 8, 9, 127, 128, 129, 700]),
    rows=st.lists(st.sampled_from([new_row, old_row, flat_row]), min_size=1, max_size=3),
    seed=st.integers(0, 999),
)
def test_every_encoding_and_orientation(size_line, height, width, rows, seed):
    pixels = rgbe_pixels(height, width, seed)
    data = decode(radiance_bytes(pixels, size_line=size_line, rows=rows)).pixels.data
    assert np.array_equal(data, pixels)
    assert data.flags.c_contiguous


@pytest.mark.parametrize(
    ("size_line", "upright"),
    [
        ("-Y 2 +X 3", [[1, 2, 3], [4, 5, 6]]),
        ("+Y 2 -X 3", [[6, 5, 4], [3, 2, 1]]),
        ("+X 3 +Y 2", [[2, 4, 6], [1, 3, 5]]),
        ("-X 3 -Y 2", [[5, 3, 1], [6, 4, 2]]),
    ],
)
def test_plus_y_is_up_and_plus_x_is_right(size_line, upright):
    body = b"".join(bytes([value, 0, 0, 136]) for value in range(1, 7))
    assert decode(f"\n{size_line}\n".encode() + body).rgb()[..., 0].tolist() == upright


@pytest.mark.parametrize("width", [32767, 32768, 65536])
@pytest.mark.parametrize("encoding", [new_row, old_row])
def test_wide_rows(width, encoding):
    pixels = rgbe_pixels(2, width)
    pixels[1] = pixels[1, 0]
    frame = decode(radiance_bytes(pixels, rows=[encoding]))
    assert np.array_equal(frame.pixels.data, pixels)
    assert np.array_equal(decode(radiance.encode(frame)).pixels.data, pixels)


@pytest.mark.parametrize("start", [(2, 2, 200, 130), (2, 2, 5, 130), (2, 2, 0, 16)])
def test_a_flat_row_may_start_like_an_encoded_one(start):
    pixels = rgbe_pixels(3, 16)
    pixels[:, 0] = start
    assert np.array_equal(decode(radiance_bytes(pixels, rows=[flat_row])).pixels.data, pixels)


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        (b"EXPOSURE=2\nFORMAT=32-bit_rle_rgbe\nEXPOSURE= 4e0\n", [1 / 8] * 3),
        (b"COLORCORR=1 2 4\nCOLORCORR=2 2 2\nEXPOSURE=0.5\n", [1, 1 / 2, 1 / 4]),
        (b"old.hdr:\n\tEXPOSURE=4\n  COLORCORR=2 2 2\n\t" + REC2020, [1, 1, 1]),
        (b"EXPOSURE=0\nCOLORCORR=0 2 0\n", [1, 1 / 2, 1]),
        (b"PRIMARIES=0 0 0 0 0 0 0 0\n", [1, 1, 1]),
        (b"PRIMARIES=0.64 0.33 0.29 0.6 0.15 0.06 0.3333 0.3333\n", [1, 1, 1]),
        (b"FORMAT=32-bit_rle_xyze\n", [1 / 179] * 3),
        (b"FORMAT=32-bit_rle_xyze\nEXPOSURE=2\n" + REC2020, [1 / 358] * 3),
    ],
)
def test_settings_that_scale_white(header, expected):
    assert pixel(header) == pytest.approx(expected, rel=1e-5)


def test_primaries_are_converted_unless_overruled():
    red_of_bt2087 = pytest.approx([1.6605, -0.1246, -0.0182], abs=1e-4)
    assert pixel(REC2020, RED) == red_of_bt2087
    assert pixel(b"", RED, input_primaries="rec2020") == red_of_bt2087
    assert pixel(REC2020, RED, input_primaries="rec709").tolist() == [1, 0, 0]


def test_pixaspect_is_height_over_width():
    assert decode(radiance_bytes(ONE, b"PIXASPECT=0.5\n")).pixel_aspect == 2


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (radiance_bytes(rgbe_pixels(5, 20))[:-3], "the file ends at row 4 of 5"),
        (b"\n-Y 1 +X 8\n\x02\x02\x00\x08\x89\x01" + bytes(40), "row 0 of 1 is damaged"),
        (b"\n-Y 1 +X 9\n" + bytes([9, 9, 9, 9, 1, 1, 1, 200]), "row 0 of 1 is damaged"),
        (b"#?RADIANCE\nFORMAT=32", "no size line"),
        (b"\n-Y 1 +Y 1\n1234", "one axis twice"),
        (b"\n-Y 0 +X 1\n", "no pixels"),
        (b"\n-Y 1 +X 65537\n1234", "past the limit"),
        (b"\n-Y 30000 +X 30000\n1234", "past the limit"),
        (b"\n-Y 20000 +X 20000\n1234", "4 bytes cannot hold 20000×20000"),
        (radiance_bytes(ONE, b"#" * 2**20 + b"\n"), "header is past the limit of 1 MiB"),
        (radiance_bytes(ONE, b"FORMAT=ascii\n"), "save it as RGBE or XYZE"),
        (radiance_bytes(ONE, b"EXPOSURE=nan\n"), "EXPOSURE line is damaged"),
        (radiance_bytes(ONE, b"EXPOSURE=-1\n"), "impossible scale"),
        (radiance_bytes(ONE, b"PRIMARIES=1 1 1 1 1 1 1 0\n"), "--input-primaries"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_damage_is_named(data, message):
    with pytest.raises(FrameError, match=f"^a.hdr: .*{message}"):
        decode(data)


@given(arrays(np.uint8, st.tuples(st.integers(1, 3), st.integers(8, 300), st.just(4))))
def test_encoding_keeps_any_bytes(pixels):
    assert np.array_equal(decode(radiance.encode(Frame(Rgbe(pixels)))).pixels.data, pixels)


@pytest.mark.parametrize(
    "header",
    [
        b"EXPOSURE=3\nPIXASPECT=1.25\n",
        b"COLORCORR=1 2 3\n",
        REC2020 + b"COLORCORR=1 2 3\n",
        b"FORMAT=32-bit_rle_xyze\n",
        b"PRIMARIES=0.64 0.33 0.29 0.6 0.15 0.06 0.3333 0.3333\n",
    ],
)
def test_encoding_keeps_the_header(header):
    frame = decode(radiance_bytes(rgbe_pixels(2, 5), header))
    again = decode(radiance.encode(frame))
    assert np.array_equal(again.pixels.data, frame.pixels.data)
    assert again.matrix == pytest.approx(frame.matrix, rel=1e-9, abs=1e-12)
    assert again.pixel_aspect == pytest.approx(frame.pixel_aspect)


@given(arrays(np.float32, (2, 9, 3), elements=st.floats(2**-100, 2.0**100, width=32)))
def test_floats_round_to_the_nearest_rgbe(rgb):
    error = np.abs(decode(radiance.encode(Frame(Float(rgb)))).rgb() - rgb)
    assert (error <= rgb.max(axis=-1, keepdims=True) / 255).all()


def test_values_that_rgbe_cannot_hold():
    rgb = np.array([[[np.nan, -1, 1], [np.inf, 0, 0], [1e-44, 0, 0], [0.9999] * 3]], np.float32)
    expected = [[0, 0, 128, 129], [255, 0, 0, 255], [0, 0, 0, 0], [128, 128, 128, 129]]
    assert radiance.to_rgbe(rgb).tolist() == [expected]


def ffmpeg_reading(ffmpeg, path, shape):
    raw = ffmpeg("-i", path, "-f", "rawvideo", "-pix_fmt", "gbrpf32le", "-")
    return np.frombuffer(raw, "<f4").reshape(3, *shape[:2])[[2, 0, 1]].transpose(1, 2, 0)


def test_ffmpeg_reads_what_is_encoded(tmp_path, ffmpeg):
    pixels = rgbe_pixels(9, 400)
    pixels[..., 3] = pixels[..., 3] % 60 + 100
    (tmp_path / "a.hdr").write_bytes(radiance.encode(Frame(Rgbe(pixels))))
    theirs = ffmpeg_reading(ffmpeg, tmp_path / "a.hdr", pixels.shape)
    assert np.array_equal(theirs, rgbe_values(pixels))
    assert (tmp_path / "a.hdr").stat().st_size < pixels.size / 4


@pytest.mark.parametrize(
    "name",
    ["stills/venice_sunset_1k.hdr", "radiance/imagers_image1.hdr", "radiance/imagers_old-rle.hdr"],
)
def test_public_files_agree_with_ffmpeg(data, ffmpeg, name):
    ours = rgb_of(data / name)
    assert np.allclose(ours, ffmpeg_reading(ffmpeg, data / name, ours.shape), rtol=0, atol=1e-30)


def test_public_headers(data):
    plain = rgb_of(data / "radiance/sixel_plain.hdr")
    assert np.allclose(rgb_of(data / "radiance/sixel_hdrmeta_exposure2x4.hdr"), plain / 8)
    corrected = rgb_of(data / "radiance/sixel_hdrmeta_colorcorr_2_4_8.hdr")
    assert np.allclose(corrected, plain / [2, 4, 8])
    assert opened(data / "radiance/sixel_hdrmeta_bt2020.hdr").info.primaries == "rec2020"
    assert opened(data / "radiance/lbnl_glass_fish.hdr").info.size == (128, 128)
