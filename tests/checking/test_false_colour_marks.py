"""False colour's marks on faulty pixels, in a window on either back end."""

import numpy as np
import pytest
from gl_cases import current_context, packed, read, tone_and_truth, video
from movies import write_exr

import hdrplay
from hdrplay.renderers.composition import Composition, Placement
from hdrplay.renderers.gl.false_colour import MARKS
from hdrplay.renderers.window import WindowRenderer

SIZE = 80, 50


@pytest.fixture(scope="module", params=["gl", "cpu"])
def marks(request):
    """`marks(frame, placement)` gives the (x, y) of each window pixel that has each mark."""
    with current_context() as ctx:
        (window := ctx.simple_framebuffer(SIZE)).use()
        renderer = WindowRenderer(ctx, request.param)
        assert renderer.is_ready(120)
        tone_map, _ = tone_and_truth(packed(np.ones((2, 2, 3))), path="table")

        def find(frame, at=None):
            renderer.draw(Composition.of(frame, tone_map, SIZE, at)._replace(false_colour=0.2))
            picture = read(window)[..., :3] / 255
            return {
                name: np.argwhere(np.abs(picture - MARKS[name]).max(2) < 0.01)[:, ::-1].tolist()
                for name in ("NaN", "Inf", "negative")
            }

        yield find
        renderer.close()


@pytest.mark.parametrize("scaler", ["smooth", "sharp", "nearest"])
@pytest.mark.parametrize("width", [80, 57, 8])
def test_a_single_mark_keeps_its_colour_when_reduced(marks, scaler, width):
    rgb = np.full((200, 320, 3), 0.1)
    faults = {"NaN": (0, 0, np.nan), "Inf": (319, 199, np.inf), "negative": (141, 87, -1)}
    for x, y, value in faults.values():
        rgb[y, x, 1] = value
    height = width * 5 // 8
    found = marks(packed(rgb), Placement(0, 0, width, height, scaler=scaler))
    for name, (x, y, _) in faults.items():
        assert found[name] == [[int((x + 0.5) * width / 320), int((y + 0.5) * height / 200)]]


@pytest.mark.parametrize("space", ["ACEScg", "ACEScct"])
def test_a_colour_outside_rec709_is_not_marked_as_negative(marks, space, tmp_path):
    path = write_exr(tmp_path / "green.exr", np.tile([0.1, 0.6, 0.1], (5, 8, 1)))
    frame = hdrplay.open(path, input_space=space)[0]
    assert frame.rgb().min() < 0
    assert marks(frame)["negative"] == []


def test_nor_is_saturated_video(marks):
    frame = video("pq")
    assert frame.rgb().min() < 0
    assert marks(frame)["negative"] == []
