"""Video that is drawn at half its size or less is reduced first."""

import contextlib
from dataclasses import replace

import numpy as np
import pytest
from gl_cases import tent, tone_and_truth, video
from movies import Rig

import hdrplay
from hdrplay.renderers.choose import open_renderer
from hdrplay.renderers.reducing import reduced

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
    assert np.abs(on_cpu - full).mean() < 1.5  # A square is a little sharper than a tent.
    assert abs((on_cpu - full).mean()) < 0.2


@BACKENDS
@pytest.mark.parametrize(("bits", "size"), [(8, (768, 432)), (10, (512, 288)), (10, (300, 169))])
def test_a_moving_line_of_light_keeps_its_brightness_and_has_no_dark_fringe(backend, bits, size):
    frame, unit, totals = video("pq", bits, size=(1536, 864)), 2 ** (bits - 8), []
    tone_map, _ = tone_and_truth(video("pq"), operator="bt2390", path="table")
    luma, cb, _ = frame.pixels.planes
    grey = np.full_like(cb, 128 * unit)
    for left in range(600, 612):
        plane = np.full_like(luma, 70 * unit)
        plane[:, left] = 180 * unit
        moved = replace(frame, pixels=replace(frame.pixels, planes=(plane, grey, grey)))
        row = drawn(backend, moved, tone_map, size)[80, :, 1]
        assert row.min() == pytest.approx(row[0], abs=0.01)
        totals.append((row - row[0]).sum())
    assert np.ptp(totals) < (0.01 if 1536 % size[0] == 0 else 0.1) * np.mean(totals)


@pytest.mark.parametrize("factor", [2, 3, 4])
def test_each_code_is_the_mean_of_its_square(factor):
    frame = video("pq", 10, size=(36, 24))
    for at, plane in enumerate(reduced(frame, factor).pixels.planes):
        whole = frame.pixels.planes[at].repeat(1 + (at > 0), 0).repeat(1 + (at > 0), 1)[:24, :36]
        means = whole.reshape(24 // factor, factor, -1, factor).mean(axis=(1, 3))
        assert np.abs(plane - means).max() <= 0.5


@pytest.mark.parametrize("operator", ["cinema", "bt2390"])
def test_an_export_that_keeps_only_reduced_frames_shows_what_the_window_does(data, operator):
    with hdrplay.open(data / "video" / "hlg10-color-test.mp4") as clip:
        exported = next(hdrplay.render(clip, operator=operator, size=(640, 360), backend="cpu"))
        with Rig(clip, {"operator": operator}, paused=True) as rig:
            rig.settle()
            shown = rig.player.prepared
            assert shown.frame.size == (1920, 1080)
            drawn = rig.renderer.render(shown.frame, shown.tone_map, (640, 360), 32)
    assert np.array_equal(exported, drawn)
