"""Bars in a texture that another program hands over."""

import numpy as np
import pytest
from gl_cases import current_context

import hdrplay


@pytest.mark.parametrize("axis", [0, 1])
@pytest.mark.parametrize("level", [0, 2e-6])
def test_bars_do_not_move_the_adaptation(axis, level):
    random = np.random.default_rng(1)
    picture = random.uniform(0.2, 2, (268, 400, 3))
    margins = [(46, 46) if each == axis else (0, 0) for each in range(3)]
    barred = np.pad(picture, margins, constant_values=level)
    barred *= np.where(barred < 0.1, random.uniform(0.5, 1.5, barred.shape), 1)
    with current_context() as ctx:
        mapper, averages = hdrplay.ToneMapper(ctx), []
        for rgb in picture, barred:
            texture = ctx.texture(rgb.shape[1::-1], 3, rgb.astype("f4"), dtype="f4")
            mapper.reset()
            mapper.draw(texture, ctx.simple_framebuffer((8, 8)))
            averages.append(mapper.scene.average)
    assert averages[1] == pytest.approx(averages[0], rel=0.01)


def drawn(ctx, mapper, rgb):
    size = rgb.shape[1::-1]
    target = ctx.simple_framebuffer(size)
    mapper.draw(ctx.texture(size, 3, rgb[::-1].astype("f4"), dtype="f4"), target)
    return np.frombuffer(target.read(), np.uint8).reshape(rgb.shape)[::-1].astype(float)


def patches():
    stops = np.random.default_rng(0).normal(-2, 1, (12, 16, 1))
    return np.exp(np.kron(stops, np.ones((8, 8, 3))))


@pytest.mark.parametrize(
    "settings",
    [{"operator": name} for name in ("cinema", "natural", "durand", "biswas", "drago")]
    + [{"path": "sampled", "operator": "drago"}, {"metering": "center", "focus_y": 0.1}],
    ids=lambda settings: " ".join(map(str, settings.values())),
)
def test_no_operator_sees_the_bars(settings):
    barred = np.pad(patches(), ((5, 21), (13, 13), (0, 0)), constant_values=2e-6)
    with current_context() as ctx:
        plain, shown = (
            drawn(ctx, hdrplay.ToneMapper(ctx, dither=False, **settings), rgb)
            for rgb in (patches(), barred)
        )
    assert np.abs(shown[5:-21, 13:-13] - plain).mean() < 0.05


def test_bars_that_come_and_go_are_followed():
    barred = patches()
    barred[:11] = barred[-11:] = 2e-6
    with current_context() as ctx:
        mapper = hdrplay.ToneMapper(ctx, operator="natural", adapt="none", dither=False)
        for rgb, rows in (patches(), ...), (barred, np.s_[11:-11]), (patches(), ...):
            shown = [drawn(ctx, mapper, rgb) for _ in range(11)][-1]
            alone = hdrplay.ToneMapper(ctx, operator="natural", dither=False)
            assert np.abs(shown[rows] - drawn(ctx, alone, rgb[rows])).mean() < 0.05
