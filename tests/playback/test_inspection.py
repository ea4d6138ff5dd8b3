import contextlib

import numpy as np
import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st

from hdrplay.colour import inverse_eotfs
from hdrplay.model.frame import Float, Frame
from hdrplay.playback.view import inspection
from hdrplay.renderers.choose import open_renderer
from hdrplay.tonemapping.tone_map import GainMap, Lut, ToneMap

CHANNEL = st.floats(-4, 64, width=32, allow_subnormal=False).map(lambda x: round(x, 3))
CHANNEL |= st.sampled_from([np.nan, np.inf, -np.inf])
LUT = Lut(-8, 8, np.linspace(0.01, 1.2, 4096, dtype=np.float32))


@pytest.fixture(scope="module", params=["cpu", "gl"])
def renderer(request):
    with contextlib.closing(open_renderer(request.param)) as opened:
        yield opened


@given(st.tuples(CHANNEL, CHANNEL, CHANNEL), st.sampled_from([0.5, 1, 1.5]), st.booleans())
def test_the_probe_agrees_with_the_reference(renderer, pixel, saturation, keep_hue):
    rgb = np.ones((3, 5, 3), np.float32)
    rgb[1, 3] = pixel
    tone_map = ToneMap(LUT, inverse_eotfs.SRGB, saturation, keep_hue)
    probed = inspection.probe(renderer, Frame(Float(rgb)), tone_map, 3, 1)
    wanted = reference.display_values(rgb, tone_map)[1, 3]
    np.testing.assert_allclose(probed.display, wanted, atol=1e-3)


def test_the_probe_reads_a_gain_map_at_its_own_pixel(renderer):
    gain_map = GainMap(np.arange(6, dtype=np.float32).reshape(2, 3) / 10)
    frame = Frame(Float(np.ones((2, 3, 3), np.float32)))
    probed = inspection.probe(renderer, frame, ToneMap(gain_map, inverse_eotfs.LINEAR), 1, 1)
    np.testing.assert_allclose(probed.display, 0.4, atol=1e-4)


def test_the_plotted_curve_is_the_renderers(renderer):
    tone_map = ToneMap(LUT, inverse_eotfs.LINEAR)
    response = inspection.grey_response(renderer, tone_map, np.exp2([-8.0, 0, 8]))
    np.testing.assert_allclose(response, [0.01, 0.605, 1], atol=1e-4)
