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
