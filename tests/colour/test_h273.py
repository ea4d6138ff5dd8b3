"""The code points and matrices, against the values of ITU-T H.273 and the standards it names."""

import numpy as np
import pytest

from hdrplay.colour import gamuts, h273


def test_transfer_characteristics():
    expected = {8: "linear", 13: "srgb", 16: "pq", 18: "hlg"}
    expected |= dict.fromkeys((1, 6, 14, 15), "bt1886")
    assert expected == h273.TRANSFERS


@pytest.mark.parametrize(
    ("code", "green", "white"),
    [
        (1, (0.300, 0.600), (0.3127, 0.3290)),
        (9, (0.170, 0.797), (0.3127, 0.3290)),
        (10, (0, 1), (1 / 3, 1 / 3)),
        (11, (0.265, 0.690), (0.314, 0.351)),
        (12, (0.265, 0.690), (0.3127, 0.3290)),
    ],
)
def test_colour_primaries(code, green, white):
    primaries = gamuts.PRIMARIES[h273.PRIMARIES[code]]
    assert (primaries.green, primaries.white) == (green, white)


@pytest.mark.parametrize(
    ("code", "kr", "kb"),
    [
        (1, 0.2126, 0.0722),
        (4, 0.30, 0.11),
        (5, 0.299, 0.114),
        (6, 0.299, 0.114),
        (7, 0.212, 0.087),
        (8, 0.25, 0.25),
        (9, 0.2627, 0.0593),
    ],
)
def test_luma_coefficients(code, kr, kb):
    encoding = np.linalg.inv(h273.to_signal(code, 8, full_range=True)[:, :3])
    assert encoding[0] / 255 == pytest.approx([kr, 1 - kr - kb, kb])


@pytest.mark.parametrize(
    ("matrix", "bits", "full_range", "codes", "rgb"),
    [
        (1, 8, False, (16, 128, 128), (0, 0, 0)),
        (1, 10, False, (940, 512, 512), (1, 1, 1)),
        (1, 10, True, (1023, 512, 512), (1, 1, 1)),
        (0, 8, False, (235, 16, 235), (1, 0, 1)),
        # 100% colour bars
        (1, 10, False, (250, 409, 960), (1, 0, 0)),
        (6, 8, False, (41, 240, 110), (0, 0, 1)),
        (9, 10, False, (658, 189, 100), (0, 1, 0)),
    ],
)
def test_codes_decode_to_rgb(matrix, bits, full_range, codes, rgb):
    decoded = h273.to_signal(matrix, bits, full_range=full_range) @ (*codes, 1)
    assert decoded == pytest.approx(rgb, abs=2 / 2**bits)  # The codes are rounded.
