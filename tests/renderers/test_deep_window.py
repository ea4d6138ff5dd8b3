import time

import numpy as np
import pytest
from gl_cases import current_context, light, packed, tone_and_truth

from hdrplay.renderers.composition import Composition, Placement
from hdrplay.renderers.window import WindowRenderer


@pytest.mark.parametrize("backend", ["gl", "cpu"])
def test_a_deep_window_gets_more_than_8_bits(backend):
    size, frame = (61, 36), packed(light(61, 36))  # An odd width leaves rows unaligned.
    tone_map, truth = tone_and_truth(frame, path="table")
    with current_context() as ctx:
        window = ctx.framebuffer(ctx.texture(size, 4, dtype="nu2"))
        window.use()
        screen = WindowRenderer(ctx, backend)
        while backend == "cpu" and not screen.is_warm:  # Until then OpenGL stands in.
            time.sleep(0.01)
        screen.depth = 16
        screen.draw(Composition.of(frame, tone_map, size, Placement(0, 0, *size)))
        codes = np.frombuffer(window.read(components=4, dtype="nu2"), np.uint16)
        screen.close()
    assert np.abs(codes.reshape(36, 61, 4)[::-1, :, :3] / 65535 - truth).max() < 0.5 / 1023
