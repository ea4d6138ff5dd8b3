import ctypes

import moderngl
import numpy as np
import pytest
from gl_cases import (
    codes_off,
    current_context,
    gl_function,
    light,
    live_objects,
    packed,
    read,
    tent,
)

import hdrplay
from hdrplay.renderers.gl.frames import texture_inputs
from hdrplay.renderers.gl.gpu import Gpu
from hdrplay.renderers.gl.meter import start_metering
from hdrplay.renderers.gl.raw import RawGl
from hdrplay.renderers.gl.readback import Readbacks
from hdrplay.tonemapping import metering, operators

SIZE = (96, 64)  # Every pixel is in the histogram.
PICTURE = (light(*SIZE) * np.geomspace(30, 0.1, SIZE[1])[:, None, None]).astype(np.float32)


@pytest.fixture
def ctx():
    with current_context() as ctx:
        yield ctx


def texture(ctx, rgb):
    rows = np.ascontiguousarray(rgb[::-1], np.float32)
    return ctx.texture(rgb.shape[1::-1], 3, rows, dtype="f4")


def drawn(ctx, mapper, rgb):
    target = ctx.simple_framebuffer(rgb.shape[1::-1])
    mapper.draw(texture(ctx, rgb), target)
    return read(target)


def metered(ctx, rgb):
    gpu = Gpu(ctx)
    inputs = texture_inputs(texture(ctx, rgb))
    return start_metering(gpu, Readbacks(gpu), inputs, rgb.shape[1::-1])()


@pytest.mark.parametrize("size", [(501, 333), (7, 5)])
@pytest.mark.parametrize("scale", [1, 2.0**100])
def test_metering_is_exact_but_for_the_histogram(ctx, size, scale):
    rgb = light(*size) * np.geomspace(9, 1, size[1])[:, None, None] * scale
    rgb[0, :5] = [[np.inf, 1, 1], [np.nan] * 3, [-1] * 3, [0] * 3, [2.0**-40] * 3]
    rgb[-1, -1] = 2.0**26 * scale
    stats, truth = metered(ctx, rgb), metering.meter(packed(rgb))
    for figure in ("average", "mean", "minimum", "peak", "lit"):
        assert getattr(stats, figure) == pytest.approx(getattr(truth, figure), rel=1e-3)
    assert np.array_equal(stats.grid_count, truth.grid_count)
    assert stats.grid_log_sum == pytest.approx(truth.grid_log_sum, rel=1e-3, abs=0.05)
    medians = [
        each.first_bin + np.searchsorted(each.histogram.cumsum(), 0.49) for each in (stats, truth)
    ]
    assert abs(medians[0] - medians[1]) <= 2


@pytest.mark.parametrize(
    "settings",
    [
        *({"operator": name} for name in operators.REGISTRY),
        {"operator": lambda y: y / (y + np.median(y))},
        {"path": "sampled", "sampling": "box"},
        {"metering": "center", "focus_x": 0.2, "focus_y": 0.1},
    ],
    ids=lambda settings: "-".join(
        getattr(each, "__name__", str(each)) for each in settings.values()
    ),
)
def test_it_draws_what_tonemap_does(ctx, settings):
    expected = hdrplay.tonemap(PICTURE, backend="cpu", nits=50, **settings)
    if settings.get("operator") == "mantiuk08":  # It has another curve for video.
        video = settings | {"adapt": "ramsey"}
        expected, _ = hdrplay.render([PICTURE] * 2, backend="cpu", nits=50, **video)
    mapper = hdrplay.ToneMapper(ctx, nits=50, **settings)
    assert codes_off(drawn(ctx, mapper, PICTURE), expected) <= 1


def test_a_program_that_the_caller_deleted_while_in_use_is_not_brought_back(ctx):
    program = ctx.program("#version 330\nvoid main() { gl_Position = vec4(0); }")
    RawGl(ctx).UseProgram(program.glo)
    program.release()
    drawn(ctx, hdrplay.ToneMapper(ctx), PICTURE)
    assert ctx.error == "GL_NO_ERROR"


def adapted_averages(ctx, mapper, levels):
    """Reinhard's curve, with no white point, gives the average away: Ld = w / (1 + w)."""
    target = ctx.framebuffer([ctx.texture((4, 4), 4, dtype="f4")])
    for level in levels:
        mapper.draw(texture(ctx, np.full((4, 4, 3), level)), target)
        shown = np.frombuffer(target.read(dtype="f4"), np.float32)[0]
        yield 0.18 * level * (1 - shown) / shown if shown else 0


PLAIN = {"operator": "reinhard", "white": "inf", "transfer": "linear"}


@pytest.mark.parametrize("path", ["shader", "table"])
def test_it_adapts_one_frame_behind(ctx, path):
    mapper = hdrplay.ToneMapper(ctx, adapt="drago", path=path, **PLAIN)
    averages = list(adapted_averages(ctx, mapper, [1] * 10 + [10] * 6))
    assert np.square(averages[10:]) == pytest.approx([1, 4.642, 15.849, 39.811, 73.564, 100], 1e-3)


def test_adaptation_in_seconds_follows_the_rate(ctx):
    def after_a_fifth_of_a_second(fps):
        mapper = hdrplay.ToneMapper(ctx, fps=fps, adapt="eye", **PLAIN)
        return list(adapted_averages(ctx, mapper, [1] * fps + [100] * (fps // 5 + 1)))[-1]

    for fps in (20, 60):
        assert 5 < after_a_fifth_of_a_second(fps) < 40


def test_black_frames_take_no_part_and_reset_forgets(ctx):
    mapper = hdrplay.ToneMapper(ctx, adapt="kang", **PLAIN)
    assert list(adapted_averages(ctx, mapper, [0, 0, 8, 0, 8])) == pytest.approx(
        [0, 0, 8, 0, 8], 1e-4
    )
    mapper.reset()
    assert list(adapted_averages(ctx, mapper, [500, 500])) == pytest.approx([500, 500], 1e-4)


def test_the_pool_of_samples_ends_at_a_cut(ctx):
    seen = []

    def curve(y):
        seen.append(y.min())
        return y / (1 + y)

    mapper = hdrplay.ToneMapper(ctx, operator=curve, adapt="shot")
    for gain in [1] * 12 + [4096] * 6:  # It takes a few frames to tell a cut from a flash.
        drawn(ctx, mapper, PICTURE * gain)
    assert seen[-1] / seen[-8] == pytest.approx(4096, rel=0.01)


def test_only_the_first_frame_waits_for_its_own_figures(ctx, monkeypatch):
    mapper = hdrplay.ToneMapper(ctx, path="sampled")
    drawn(ctx, mapper, PICTURE)
    started, start = [], Readbacks.start
    monkeypatch.setattr(
        Readbacks, "start", lambda *given: started.append(start(*given)) or started[-1]
    )
    for frame in range(1, 13):
        earlier, own = len(started), 3 if frame % 8 else 5  # Two more look for bars.
        drawn(ctx, mapper, PICTURE)
        assert [each.collected for each in started] == [True] * earlier + [False] * own


def test_settings_change_and_a_bad_one_changes_nothing(ctx):
    mapper = hdrplay.ToneMapper(ctx, exposure=1)
    drawn(ctx, mapper, PICTURE)
    mapper.set(operator="hable", path="sampled")
    with pytest.raises(hdrplay.Error, match="did you mean exposure"):
        mapper.set(operator="aces", exposur=2)
    expected = hdrplay.tonemap(PICTURE, operator="hable", path="sampled", exposure=1)
    assert codes_off(drawn(ctx, mapper, PICTURE), expected) <= 1


def test_it_fills_the_viewport_and_nothing_else(ctx):
    target = ctx.simple_framebuffer((70, 50))
    target.clear(1, 0, 1)
    target.viewport = (10, 5, 48, 32)
    hdrplay.ToneMapper(ctx).draw(texture(ctx, PICTURE), target)
    expected = np.tile([1.0, 0, 1], (50, 70, 1))
    expected[13:45, 10:58] = tent(hdrplay.tonemap(PICTURE), (48, 32))
    assert codes_off(read(target), expected) <= 1
    assert target.viewport == (10, 5, 48, 32)


def whole_state(ctx):
    """Every answer of glGetIntegerv over the ranges that hold OpenGL 3.3's state."""
    get, active = gl_function(ctx, "glGetIntegerv"), gl_function(ctx, "glActiveTexture")

    def ask(name):
        values = (ctypes.c_int * 256)()
        get(name, values)
        return values[:4]

    names = [*range(0x0B00, 0x0E00), *range(0x3000, 0x3008), *range(0x8000, 0x8E28)]
    state = {hex(name): ask(name) for name in names}
    for unit in range(ctx.max_texture_units):
        active(0x84C0 + unit)
        state[f"unit {unit}"] = ask(0x8069), ask(0x8919)
    active(state["0x84e0"][0])
    while ctx.error != "GL_NO_ERROR":  # Most of those numbers name nothing.
        pass
    return state


@pytest.mark.parametrize("settings", [{}, {"operator": "biswas"}, {"path": "sampled"}])
@pytest.mark.parametrize("software", [True, False])
def test_the_callers_state_neither_changes_nor_matters(ctx, settings, software):
    hdr, target = texture(ctx, PICTURE), ctx.simple_framebuffer((48, 32))
    own = ctx.simple_framebuffer((9, 9))
    own.viewport, own.scissor, own.depth_mask = (1, 2, 3, 4), (2, 2, 2, 2), False
    own.color_mask = (True, False, True, False)
    own.use()
    for unit in range(ctx.max_texture_units):
        ctx.sampler(texture=ctx.texture((1, 1), 4), filter=(moderngl.NEAREST,) * 2).use(unit)
    hdr.use(1)
    ctx.enable(
        moderngl.BLEND | moderngl.DEPTH_TEST | moderngl.CULL_FACE | moderngl.RASTERIZER_DISCARD
    )
    ctx.blend_func, ctx.cull_face, ctx.wireframe = (moderngl.ZERO, moderngl.ONE), "front", True
    for setting in (0x0CF2, 0x0CF4, 0x0D02, 0x0D03):  # row lengths and skips
        gl_function(ctx, "glPixelStorei")(setting, 3)
    gl_function(ctx, "glBindBuffer")(0x88EC, ctx.buffer(reserve=4).glo)

    before = whole_state(ctx)
    mapper = hdrplay.ToneMapper(ctx, **settings)
    mapper._gpu.software = mapper._gpu.relays_uniforms = software
    for _ in range(3):
        mapper.draw(hdr, target)
        assert ctx.error == "GL_NO_ERROR"
        assert whole_state(ctx) == before
    mapper.release()
    assert whole_state(ctx) == before
    assert ctx.fbo is own
    assert ctx.viewport == (1, 2, 3, 4)

    for setting in (0x0D02, 0x0D03):
        gl_function(ctx, "glPixelStorei")(setting, 0)
    assert codes_off(read(target), tent(hdrplay.tonemap(PICTURE, **settings), (48, 32))) <= 1


def test_release_frees_every_object(ctx):
    hdr, target = texture(ctx, PICTURE), ctx.simple_framebuffer((48, 32))
    before = live_objects(ctx)
    mapper = hdrplay.ToneMapper(ctx, path="sampled")
    mapper.draw(hdr, target)
    assert live_objects(ctx) != before
    mapper.release()
    assert live_objects(ctx) == before


def test_wrong_arguments_get_one_line(ctx):
    hdr, target = ctx.texture(SIZE, 4, dtype="f2"), ctx.simple_framebuffer(SIZE)
    two = ctx.framebuffer([ctx.texture(SIZE, 4), ctx.texture(SIZE, 4)])
    for arguments, message in [
        ((PICTURE, target), "not ndarray and Framebuffer"),
        ((ctx.texture(SIZE, 4, samples=4), target), "multisampled"),
        ((ctx.texture(SIZE, 4, dtype="u1"), target), "has 4 × u1"),
        ((ctx.texture(SIZE, 1, dtype="f4"), target), "has 1 × f4"),
        ((hdr, ctx.framebuffer([hdr])), "attached to the framebuffer"),
        ((hdr, two), "several colour attachments"),
    ]:
        with pytest.raises(hdrplay.Error, match=message):
            hdrplay.ToneMapper(ctx).draw(*arguments)
    with pytest.raises(hdrplay.Error, match="fps cannot be"):
        hdrplay.ToneMapper(ctx, fps=0)


def test_settings_override_a_preset_and_either_overrides_ramsey(ctx, tmp_path):
    (preset := tmp_path / "mine.toml").write_text('operator = "reinhard"\nexposure = 2\nkey = 0.1')
    mapper = hdrplay.ToneMapper(ctx, preset=preset, exposure=-1)
    expected = hdrplay.tonemap(PICTURE, backend="cpu", operator="reinhard", key=0.1, exposure=-1)
    for _ in range(9):
        assert codes_off(drawn(ctx, mapper, PICTURE), expected) <= 1
    assert len(mapper.scene.frames) == 8
    preset.write_text('adapt = "drago"')
    mapper = hdrplay.ToneMapper(ctx, preset=preset)
    for _ in range(9):
        drawn(ctx, mapper, PICTURE)
    assert len(mapper.scene.frames) == 5


def test_an_operators_own_argument_named_preset_wins(ctx):
    mapper = hdrplay.ToneMapper(ctx, operator=lambda y, preset=1.0: y * 0 + preset, preset=0.0)
    assert not drawn(ctx, mapper, PICTURE).any()


@pytest.mark.parametrize(
    "settings", [{}, {"path": "sampled"}, {"operator": "cinema"}, {"operator": "aces"}], ids=str
)
def test_its_curve_gives_what_greys_were_drawn_as(ctx, settings):
    mapper = hdrplay.ToneMapper(ctx, dither=False, **settings)
    shown = drawn(ctx, mapper, np.full((8, 8, 3), 3.0))
    curve = mapper.curve
    mapper.set(exposure=3)  # It is the last frame's still.
    assert 255 * curve(3.0) == pytest.approx(shown[4, 4, 1], abs=1)
    ramp = curve(np.geomspace(0.01, 3, 3000).reshape(3, -1))
    assert ramp.shape == (3, 1000)
    assert ramp[0, 0] < ramp[1, 0] < ramp[2, -1] == pytest.approx(mapper.curve(3.0), abs=1e-4)


def test_it_tells_of_the_last_frame_drawn(ctx):
    mapper = hdrplay.ToneMapper(ctx, path="sampled", samples=32, nits=50)
    assert (mapper.scene, mapper.samples, mapper.curve) == (None, None, None)
    for level in (2.0, 8.0, 8.0):
        drawn(ctx, mapper, np.full((8, 8, 3), level))
    assert (mapper.scene.average, mapper.scene.nits) == pytest.approx((4, 50), rel=1e-3)
    assert mapper.samples == pytest.approx([2] * 32 + [8] * 32, rel=1e-3)
    mapper.set(operator="biswas")
    drawn(ctx, mapper, PICTURE)
    assert (mapper.samples, mapper.curve) == (None, None)
    mapper.reset()
    assert mapper.scene is None
