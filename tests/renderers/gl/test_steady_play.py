"""Once play is under way, a frame makes no GL object, compiles nothing and waits for no result."""

import moderngl
import pytest
from gl_cases import current_context, light, packed, video
from movies import CountingClip, Rig

from hdrplay.pipeline.compose.layout import Framing
from hdrplay.pipeline.compose.review import Review
from hdrplay.renderers.window import WindowRenderer

SIZE = 64, 36
WARM_UP, FRAMES = 12, 24  # The first frames fill the rings of textures and buffers.
COSTLY = {
    moderngl.Context: "buffer texture texture3d texture_array framebuffer renderbuffer program "
    "vertex_array sampler query finish",
    moderngl.Texture: "read read_into",
    moderngl.Framebuffer: "read read_into",
    moderngl.Buffer: "read read_into",
}


class Brightening(CountingClip):
    """Each frame has its own pixels and, if it is not a video's, its own range of light."""

    def __init__(self, form):
        super().__init__([light(*SIZE)] * (WARM_UP + FRAMES + 1))
        self.form = form

    def read(self, index):
        if self.form == "video":
            return video("pq", size=SIZE)
        return packed(light(*SIZE, seed=index) * 1.1**index, self.form)


class Watch:
    """Lets every call through to OpenGL, and notes those that a steady frame must not make."""

    def __init__(self, monkeypatch):
        self.faults, self.in_flight = [], set()
        for owner, names in COSTLY.items():
            for name in names.split():
                monkeypatch.setattr(owner, name, self._noting(getattr(owner, name)))

    def _noting(self, call):
        def noted(owner, *arguments, **keywords):
            if arguments and isinstance(arguments[0], moderngl.Buffer):  # It only starts a copy.
                self.in_flight.add(arguments[0].glo)
            elif not isinstance(owner, moderngl.Buffer) or owner.glo in self.in_flight:
                self.faults.append(call.__qualname__)
            return call(owner, *arguments, **keywords)

        return noted


def faults_in_play(monkeypatch, form, settings, framing, **review):
    watch = Watch(monkeypatch)
    with current_context() as ctx:
        ctx.simple_framebuffer(framing.size).use()
        renderer = WindowRenderer(ctx, "gl")
        with Rig(Brightening(form), settings, renderer) as rig:
            rig.player.review = Review(**review)
            rig.fill()
            for frame in range(WARM_UP + FRAMES):
                if frame == WARM_UP:
                    assert "Context.program" in watch.faults
                    watch.faults.clear()
                watch.in_flight.clear()
                assert rig.turn(1 / 24)
                renderer.draw(rig.player.compose(framing, renderer))
            faults = set(watch.faults)
        renderer.close()
    return faults


@pytest.mark.parametrize("form", ["half", "rgbe", "video"])
@pytest.mark.parametrize(
    "settings",
    [
        {"operator": "drago"},
        {"operator": "bt2390"},
        {"operator": "cinema"},
        {"operator": "natural"},
        {"operator": "ashikhmin"},
        {"operator": "drago", "path": "sampled"},
        {"view": "ACES 2.0 - SDR 100 nits (Rec.709)"},
    ],
    ids=lambda settings: " ".join(settings.values()),
)
def test_with_each_kind_of_pixels_and_curve(monkeypatch, form, settings):
    assert faults_in_play(monkeypatch, form, settings, Framing(SIZE)) == set()


@pytest.mark.parametrize(
    "framing",
    [Framing(SIZE), Framing((200, 200)), Framing((20, 20)), Framing(SIZE, false_colour=True)],
    ids=["as it is", "enlarged", "reduced", "false colour"],
)
def test_with_each_way_of_showing_a_local_grid(monkeypatch, framing):
    assert faults_in_play(monkeypatch, "video", {"operator": "cinema"}, framing) == set()


@pytest.mark.parametrize("name", ["biswas", "reinhard_local", "durand", "mantiuk08", "agx"])
def test_with_the_baselines(monkeypatch, name):
    assert faults_in_play(monkeypatch, "video", {"operator": name}, Framing((20, 20))) == set()


@pytest.mark.parametrize("size", [SIZE, (200, 200), (20, 20)])
def test_with_the_sharp_scaler(monkeypatch, size):
    assert faults_in_play(monkeypatch, "video", {}, Framing(size), scaler="sharp") == set()


def test_with_a_burn_in_that_changes_on_each_frame(monkeypatch):
    assert faults_in_play(monkeypatch, "half", {}, Framing((640, 360)), burn_in=True) == set()
