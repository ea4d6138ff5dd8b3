"""Video that is drawn at half its size or less is reduced first."""

import contextlib
from dataclasses import replace

import numpy as np
import pytest
from gl_cases import tent, tone_and_truth, video

import hdrplay
from hdrplay.renderers.choose import open_renderer

BACKENDS = pytest.mark.parametrize("backend", ["cpu", "gl"])


def drawn(backend, frame, tone_map, size):
    with contextlib.closing(open_renderer(backend)) as renderer:
        return 255 * renderer.render(frame, tone_map, size, 32)


def test_real_footage_stays_close_to_scaling_afterwards(data):
    with hdrplay.open(data / "video" / "hdr10-video-with-sdr-container.mp4") as clip:
        frame = clip[0]
    tone_map, _ = tone_and_truth(video("pq"), operator="hable", path="table")
    full = tent(drawn("cpu", frame, tone_map, frame.size), (640, 360))
    on_cpu, on_gl = (drawn(backend, frame, tone_map, (640, 360)) for backend in ("cpu", "gl"))
    assert np.quantile(np.abs(on_cpu - on_gl), 0.999) < 1
    assert np.abs(on_cpu - full).mean() < 1
    assert abs((on_cpu - full).mean()) < 0.2


@BACKENDS
@pytest.mark.parametrize("bits", [8, 10])
def test_a_moving_line_of_light_keeps_its_brightness_and_has_no_dark_fringe(backend, bits):
    frame, unit, totals = video("pq", bits, size=(1280, 720)), 2 ** (bits - 8), []
    tone_map, _ = tone_and_truth(video("pq"), operator="bt2390", path="table")
    luma, cb, _ = frame.pixels.planes
    grey = np.full_like(cb, 128 * unit)
    for left in range(600, 604):
        plane = np.full_like(luma, 70 * unit)
        plane[:, left] = 180 * unit
        moved = replace(frame, pixels=replace(frame.pixels, planes=(plane, grey, grey)))
        row = drawn(backend, moved, tone_map, (640, 360))[180, :, 1]
        assert row.min() == pytest.approx(row[0], abs=0.01)
        totals.append((row - row[0]).sum())
    assert np.ptp(totals) < 0.01 * np.mean(totals)
