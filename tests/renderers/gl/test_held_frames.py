"""Video that waits on the GPU, and not in main memory, until it is shown."""

import contextlib
import gc
import weakref
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from gl_cases import current_context, interleaved, light, packed, video
from movies import CountingClip, Rig

from hdrplay.pipeline.compose.layout import Framing
from hdrplay.renderers.choose import open_renderer
from hdrplay.renderers.gl import frames, gpu
from hdrplay.renderers.held import HeldPlanar
from hdrplay.renderers.window import WindowRenderer

SIZE = 64, 36


@pytest.fixture
def renderer():
    with contextlib.closing(open_renderer("gl")) as opened:
        yield opened


def never():
    pytest.fail("it was read again")


@pytest.mark.parametrize("layout", [lambda pixels: pixels, interleaved], ids=["planar", "paired"])
def test_its_memory_is_freed_and_its_codes_come_back_exactly(renderer, layout):
    frame = replace(video("pq"), pixels=layout(video("pq").pixels))
    truth, luma, nbytes = frame.rgb(), weakref.ref(frame.pixels.planes[0]), frame.pixels.nbytes
    frame = renderer.hold(frame, never)
    gc.collect()
    assert luma() is None
    assert frame.pixels.nbytes == nbytes
    assert np.array_equal(frame.rgb(), truth)
    assert renderer.hold(video("pq"), never) is None  # Whoever asked would ask of each frame.


def test_another_thread_or_a_closed_renderer_reads_it_again(renderer):
    first, second = (renderer.hold(video("hlg"), lambda: video("hlg")) for _ in range(2))
    with ThreadPoolExecutor(1) as thread:
        assert np.array_equal(thread.submit(first.rgb).result(), video("hlg").rgb())
    renderer.close()
    assert np.array_equal(second.rgb(), video("hlg").rgb())


def test_it_keeps_to_its_budget_and_reuses_what_is_freed(renderer, monkeypatch):
    monkeypatch.setattr(frames, "HELD_BYTES", 3 * video("pq").pixels.nbytes)
    held = [renderer.hold(video("pq"), never) for _ in range(4)]
    assert [each is not None for each in held] == [True, True, True, False]
    del held[1]
    assert renderer.hold(video("pq"), never)


def test_what_a_texture_would_change_is_not_held(renderer):
    assert renderer.hold(video("bt1886", bits=8), never) is None
    assert renderer.hold(packed(light()), never) is None


class Film(CountingClip):
    def __init__(self):
        super().__init__([light(*SIZE)] * 60, keyframe_every=10)

    def read(self, index):
        super().read(index)
        frame = video("pq", size=SIZE)
        frame.pixels.planes[0][index % SIZE[1], : index + 1] = 900
        return frame


def play(monkeypatch, *, is_hardware, hands_over, operator="cinema", **options):
    """The pictures, how many came from held frames, and the frames that were read."""
    monkeypatch.setattr(gpu, "is_software", lambda _: not is_hardware)
    pictures, held = [], 0
    with current_context() as ctx:
        ctx.simple_framebuffer(SIZE).use()
        with (
            contextlib.closing(WindowRenderer(ctx, "gl")) as window,
            Rig(Film(), {"operator": operator}, window, untimed=True, **options) as rig,
        ):

            def has_new_picture():
                if hands_over:
                    rig.player.hand_over(window)
                return len(rig.shown) > len(pictures)

            while len(pictures) < 60:
                rig.until(has_new_picture)
                pictures.append(window.to_array(rig.player.compose(Framing(SIZE), window)))
                held += isinstance(rig.player.prepared.frame.pixels, HeldPlanar)
            return pictures, held, rig.player.clip.reads


def test_a_film_shows_the_same_pictures_and_decodes_each_once(monkeypatch):
    wanted, _, _ = play(monkeypatch, is_hardware=True, hands_over=False, once=True)
    pictures, held, reads = play(monkeypatch, is_hardware=True, hands_over=True, once=True)
    assert held > 0
    assert np.array_equal(pictures, wanted)
    assert sorted(reads) == list(range(60))


@pytest.mark.parametrize(
    "change",
    [{"is_hardware": False}, {"once": False}, {"operator": "bt2390"}],
    ids=["software OpenGL", "a clip that loops", "frames that another look would need again"],
)
def test_none_are_held_where_it_would_not_pay(monkeypatch, change):
    usual = {"is_hardware": True, "hands_over": True, "once": True}
    assert play(monkeypatch, **usual | change)[1] == 0
