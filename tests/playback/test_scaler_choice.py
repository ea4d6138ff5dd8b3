"""Which scaler draws: in a window, in what is exported from it, and from Python."""

import contextlib
import shlex
from dataclasses import replace

import numpy as np
import pytest
from gl_cases import current_context, video
from movies import eventful, write_sequence

import hdrplay
from hdrplay import sources
from hdrplay.pipeline.compose.review import Review
from hdrplay.playback.session.export_command import export_command
from hdrplay.playback.session.session import Session
from hdrplay.renderers.gl import gpu
from hdrplay.renderers.window import WindowRenderer
from hdrplay.settings.playing import PlayOptions
from hdrplay.tonemapping.look import Look


@pytest.mark.parametrize(
    ("is_hardware", "backend", "asked", "drawn", "flag"),
    [
        (True, "auto", "auto", "sharp", ["sharp"]),
        (True, "auto", "smooth", "smooth", ["smooth"]),
        (True, "cpu", "auto", "smooth", []),
        (False, "gl", "auto", "smooth", []),
        (False, "gl", "nearest", "nearest", ["nearest"]),
    ],
)
def test_an_export_takes_the_windows_scaler(
    tmp_path, monkeypatch, is_hardware, backend, asked, drawn, flag
):
    monkeypatch.setattr(gpu, "is_software", lambda _: not is_hardware)
    found = sources.find([write_sequence(tmp_path / "a", eventful(6))], whole_sequence=True)
    review = Review(scaler=asked)
    with current_context() as ctx, Session(found, Look(), PlayOptions(review=review)) as session:
        ctx.simple_framebuffer((8, 8)).use()
        with contextlib.closing(WindowRenderer(ctx, backend)) as window:
            assert review.scaler_on(window) == drawn
            command = export_command(session.source, session.player, Look(), window)
    words = shlex.split(command)
    assert [words[at + 1] for at, word in enumerate(words) if word == "--scaler"] == flag


@pytest.mark.parametrize("backend", ["cpu", "gl"])
def test_python_is_smooth_unless_it_is_asked(tmp_path, backend):
    noise = np.random.default_rng(0).uniform(0.1, 1, (12, 16, 3)).astype(np.float32)
    source = write_sequence(tmp_path / "a", [noise, noise])
    auto, smooth, sharp, nearest = (
        next(hdrplay.render(source, backend=backend, size=(48, 36), scaler=scaler))
        for scaler in ("auto", "smooth", "sharp", "nearest")
    )
    assert np.array_equal(auto, smooth)
    assert sharp.std() > 1.1 * smooth.std()
    assert np.abs(nearest - nearest[::3, ::3].repeat(3, 0).repeat(3, 1)).max() < 0.01


@pytest.mark.parametrize("backend", ["cpu", "gl"])
def test_video_at_half_size_is_not_averaged_first_if_it_is_to_be_sharp(backend):
    frame = video("pq", size=(1280, 720))
    luma, cb, _ = frame.pixels.planes
    stripes = 400 + 20 * np.sin(np.arange(luma.shape[1]) * 2.5) + np.zeros_like(luma)
    planes = np.rint(stripes).astype(np.uint16), np.full_like(cb, 512), np.full_like(cb, 512)
    clip = [replace(frame, pixels=replace(frame.pixels, planes=planes))]
    smooth, sharp = (
        next(hdrplay.render(clip, backend=backend, size=(640, 360), operator="hable", scaler=each))
        for each in ("smooth", "sharp")
    )
    assert sharp[99, 9:-9, 1].std() < smooth[99, 9:-9, 1].std() / 4
