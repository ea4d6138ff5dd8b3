import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hdrplay.model.frame import Float, Frame
from hdrplay.playback.view.zoom import Zoom, fraction_at
from hdrplay.renderers.composition import Placement
from hdrplay.ui.platform.screens import window_size_for

FRAME = Frame(Float(np.zeros((100, 200, 3), np.float32)))
WINDOW = (400, 200)


@given(st.integers(0, 400), st.integers(0, 200), st.floats(1.01, 50))
def test_what_is_under_the_pointer_stays_there(x, y, factor):
    zoom = Zoom()
    zoom.zoom_by(factor, (x, y), FRAME, WINDOW)
    placement = zoom.placement(FRAME, WINDOW)
    assert placement.crisp
    assert fraction_at((x, y), placement) == pytest.approx((x / 400, y / 200), abs=1 / 200)


def test_zooming_out_stops_at_the_fit():
    zoom = Zoom()
    for factor in (2, 0.6, 0.6, 0.6):
        zoom.zoom_by(factor, (10, 10), FRAME, WINDOW)
    assert zoom.fits
    assert zoom.placement(FRAME, WINDOW) == Placement(0, 0, 400, 200)


def test_a_pan_stops_at_the_edge_and_comes_straight_back():
    zoom = Zoom()
    zoom.zoom_to(4, (200, 100), FRAME, WINDOW)
    zoom.pan((5000, -5000), FRAME, WINDOW)
    assert zoom.placement(FRAME, WINDOW) == Placement(0, -200, 800, 400, crisp=True)
    zoom.pan((-7, 9), FRAME, WINDOW)
    assert zoom.placement(FRAME, WINDOW) == Placement(-7, -191, 800, 400, crisp=True)


def test_one_to_one_keeps_the_shape_of_wide_pixels():
    zoom, frame = Zoom(), Frame(FRAME.pixels, pixel_aspect=1.5)
    zoom.zoom_to(1, (0, 0), frame, WINDOW)
    assert zoom.placement(frame, WINDOW) == Placement(50, 50, 300, 100)


@pytest.mark.parametrize(
    ("picture", "window"),
    [
        ((640, 360), (1280, 720)),
        ((1024, 512), (1024, 512)),
        ((3840, 2160), (1728, 972)),
        ((1080, 1920), (547, 972)),
        ((65536, 1), (1728, 270)),
    ],
)
def test_the_first_window_fits_the_picture_and_the_monitor(picture, window):
    assert window_size_for(picture, (1920, 1080)) == window
