"""LUTs, profiles and views are within a code of OpenColorIO and Little CMS, near black too."""

import imagecodecs
import numpy as np
import profiles
import PyOpenColorIO as Ocio
import pytest
from movies import Remote, picture, until, write_sequence
from profiles import (
    RAMP,
    formula_curve,
    formula_segment,
    grid,
    matrix_element,
    segmented_curve,
    table_curve,
    with_curves,
)

import hdrplay
from hdrplay.colour import eotfs, gamuts
from hdrplay.colour.display import DisplayTarget
from hdrplay.colour.inverse_eotfs import LINEAR
from hdrplay.colour.luts.chain import CALLED, Chain, ChainBuilder
from hdrplay.colour.ocio import BUILT_IN
from hdrplay.kernels import background
from hdrplay.model.frame import Float, Frame
from hdrplay.renderers.cpu import CpuRenderer
from hdrplay.tonemapping import views
from hdrplay.tonemapping.tone_map import ColourLut, ToneMap

BACKENDS = pytest.mark.parametrize("backend", ["cpu", "gl"])
RANDOM = np.random.default_rng(0)


def hard_codes():
    """Greys, colours near black, the faces and edges of the cube, and any others."""
    levels = np.append(np.linspace(0, 1, 1536), np.geomspace(1e-4, 0.05, 512))
    anywhere = RANDOM.random((4, 2048, 3))
    faces = np.where(RANDOM.random((2, 2048, 3)) < 0.5, anywhere[:2].round(), anywhere[2:])
    rows = [np.repeat(levels[:, None], 3, 1), anywhere[0] / 16, anywhere[1] ** 6, anywhere[2]]
    return np.array([*rows, *faces], np.float32)


CODES = hard_codes()
LIGHT = eotfs.to_linear(CODES.astype(np.float64), "srgb").astype(np.float32)


def shown(backend, **settings):
    return hdrplay.tonemap(LIGHT, operator="linear", adapt="none", backend=backend, **settings)


def codes_off(result, truth):
    return 255 * np.abs(result - truth.clip(0, 1)).max()


def by_ocio(rgb, *steps, config=None):
    result = np.array(rgb, np.float32, order="C")
    processor = (config or Ocio.Config.CreateRaw()).getProcessor(*steps)
    processor.getDefaultCPUProcessor().applyRGB(result)
    return result


def by_cms(codes, profile):
    spaces = {"colorspace": "rgb", "outcolorspace": "rgb"}
    srgb = imagecodecs.cms_profile("srgb")
    return imagecodecs.cms_transform(codes, srgb, profile, intent=1, outdtype="f4", **spaces)


def rows(values):
    return "".join("{:.7f} {:.7f} {:.7f}\n".format(*row) for row in np.reshape(values, (-1, 3)))


def clf(*operations):
    body = "".join(operations).replace("DEPTHS", 'inBitDepth="32f" outBitDepth="32f"')
    return f'<?xml version="1.0"?>\n<ProcessList id="a" compCLFversion="3">\n{body}</ProcessList>\n'


def cdl(style):
    return (
        f'<ASC_CDL DEPTHS style="{style}"><SOPNode><Slope>1.2 1 0.9</Slope>'
        "<Offset>-0.02 0 0.01</Offset><Power>0.5 0.8 1.4</Power></SOPNode>"
        "<SatNode><Saturation>1.4</Saturation></SatNode></ASC_CDL>\n"
    )


STEEP = rows(RAMP[:, None] ** (0.3, 0.45, 0.6))
ROUGH = rows(RANDOM.random((6**3, 3)))
LUTS = {
    "steep.cube": f"LUT_1D_SIZE 1024\n{STEEP}",
    "step.cube": f"LUT_1D_SIZE 1024\n{rows(np.repeat(RAMP > 0.3, 3))}",
    "rough.cube": f"LUT_3D_SIZE 6\n{ROUGH}",
    "odd.cube": f"LUT_3D_SIZE 24\nDOMAIN_MAX 1.1 1 0.9\n{rows(grid(24)[..., ::-1] ** 0.3)}",
    "shaped.cube": f"LUT_1D_SIZE 1024\nLUT_3D_SIZE 6\n{STEEP}{ROUGH}",
    "trilinear.clf": clf(f'<LUT3D DEPTHS><Array dim="6 6 6 3">\n{ROUGH}</Array></LUT3D>\n'),
    "gamut.clf": clf(
        '<Exponent DEPTHS style="basicFwd"><ExponentParams exponent="2.4"/></Exponent>\n',
        '<Matrix DEPTHS><Array dim="3 3">1.2 -0.2 0 -0.1 1.1 0 0 -0.1 1.1</Array></Matrix>\n',
        '<Exponent DEPTHS style="basicRev"><ExponentParams exponent="2.2"/></Exponent>\n',
    ),
    "grade.clf": clf(cdl("Fwd")),
    "unclamped.clf": clf(cdl("FwdNoClamp"), cdl("Rev")),
}


@BACKENDS
@pytest.mark.parametrize("name", LUTS)
def test_a_lut(tmp_path, backend, name, caplog):
    (lut := tmp_path / name).write_text(LUTS[name])
    truth = by_ocio(CODES, Ocio.FileTransform(str(lut), interpolation=Ocio.INTERP_BEST))
    assert codes_off(shown(backend, lut=lut), truth) < 1
    assert "sampled" not in caplog.text


def fixed(name, *params, inverse=False):
    way = Ocio.TRANSFORM_DIR_INVERSE if inverse else Ocio.TRANSFORM_DIR_FORWARD
    return Ocio.FixedFunctionTransform(getattr(Ocio, f"FIXED_FUNCTION_{name}"), params, way)


def built_in(*names):
    return [Ocio.BuiltinTransform(name) for name in names]


def table_1d(values, **options):
    table = Ocio.Lut1DTransform(length=len(values), **options)
    table.setData(np.repeat(np.nan_to_num(values), 3).astype(np.float32))
    return table


def in_hsv():
    turn = Ocio.MatrixTransform(np.diag([1, 1.2, 0.9, 1]).ravel().tolist(), [0.1, 0, 0, 0])
    return [fixed("RGB_TO_HSV"), turn, fixed("RGB_TO_HSV", inverse=True), table_1d(RAMP**0.4)]


HALVES = np.nan_to_num(np.arange(2**16, dtype=np.uint16).view(np.float16))
FROM_LOG, TO_SRGB = "ACEScct_to_ACES2065-1", "DISPLAY - CIE-XYZ-D65_to_sRGB"
OUTPUT = "ACES-OUTPUT - ACES2065-1_to_CIE-XYZ-D65 - "
STEPS = {
    "aces-2": lambda: built_in(FROM_LOG, f"{OUTPUT}SDR-100nit-REC709_2.0", TO_SRGB),
    "aces-1": lambda: built_in(FROM_LOG, f"{OUTPUT}SDR-VIDEO_1.0", TO_SRGB),
    "gamut-compression": lambda: built_in(
        FROM_LOG, "ACES-LMT - ACES 1.3 Reference Gamut Compression"
    ),
    "surround": lambda: [fixed("REC2100_SURROUND", 0.6)],
    "inverse-surround": lambda: [fixed("REC2100_SURROUND", 1.8, inverse=True)],
    "hsv": in_hsv,
    "hue-adjusted": lambda: [table_1d(RAMP**0.3, hueAdjust=Ocio.HUE_DW3)],
    "half-domain": lambda: [table_1d(np.cbrt(HALVES), inputHalfDomain=True)],
    "inverse-table": lambda: [table_1d(RAMP**2.6, direction=Ocio.TRANSFORM_DIR_INVERSE)],
    "log": lambda: [Ocio.LogAffineTransform([0.2] * 3, [1] * 3, [1] * 3, [0.03] * 3)],
    "range": lambda: [Ocio.RangeTransform(0.1, 0.8, 0.1, 0.8)],
}


def written(folder, steps):
    processor = Ocio.Config.CreateRaw().getProcessor(Ocio.GroupTransform(steps))
    text = processor.createGroupTransform().write("Color Transform Format", Ocio.Config.CreateRaw())
    (path := folder / "steps.ctf").write_text(text)
    return path


@pytest.mark.parametrize("name", STEPS)
def test_a_lut_of_formulas(tmp_path, name, caplog):
    lut = written(tmp_path, STEPS[name]())
    truth = by_ocio(CODES, Ocio.FileTransform(str(lut)))
    assert max(codes_off(shown(backend, lut=lut), truth) for backend in ("cpu", "gl")) < 1
    assert "sampled" not in caplog.text


def test_an_interrupt_in_the_librarys_formula_is_not_lost():
    def interrupted(_colours):
        raise KeyboardInterrupt

    tone_map = ToneMap(ChainBuilder().call(interrupted).built(), LINEAR)
    with pytest.raises(KeyboardInterrupt):
        CpuRenderer(1).render(Frame(Float(LIGHT)), tone_map, (2048, 6))


def test_the_librarys_formula_reaches_the_end_of_a_long_row(tmp_path):
    lut, light = written(tmp_path, in_hsv()), LIGHT.reshape(1, -1, 3)[:, 5:]
    truth = by_ocio(CODES.reshape(1, -1, 3)[:, 5:], Ocio.FileTransform(str(lut)))
    result = hdrplay.tonemap(light, operator="linear", adapt="none", backend="cpu", lut=lut)
    assert codes_off(result, truth) < 1


FLAT = formula_segment(0, 1, 0, 0, 0)
SEGMENTED = profiles.curves_element(
    segmented_curve([0], FLAT, formula_segment(0, 1 / 2.4, 1, 0, 0)),
    segmented_curve(
        [0, 0.01, 0.9],
        FLAT,
        formula_segment(0, 1, 10, 0, 0),
        profiles.sampled_segment(np.linspace(0.2, 0.9, 12) ** 0.7),
        formula_segment(2, 0.5, 2, 1, 0, 0),
    ),
    segmented_curve([0], FLAT, formula_segment(1, 0.9, 0.5, 99, 1, 0)),
)
FROM_XYZ = matrix_element(np.linalg.inv(profiles.SCREEN))
PROFILES = {
    "gamma": with_curves(*map(formula_curve, (1.8, 2.2, 2.4))),
    "like-srgb": with_curves(*[formula_curve(2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04)] * 3),
    "measured": with_curves(*(table_curve(RAMP**power) for power in (2.1, 2.2, 2.3))),
    "clipping": with_curves(*[table_curve(1.2 * RAMP**2.2 - 0.01)] * 3),
    "lab8": profiles.with_table(b"Lab ", 1),
    "lab16": profiles.with_table(b"Lab ", 2),
    "xyz16": profiles.with_table(b"XYZ ", 2),
    "b-to-a": profiles.with_matrix_and_table(),
    "uneven-grid": profiles.with_matrix_and_table((9, 4, 6)),
    "float": profiles.with_elements(FROM_XYZ, SEGMENTED),
    "float-table": profiles.with_elements(
        FROM_XYZ, SEGMENTED, profiles.table_element(RANDOM.random((3, 5, 4, 3)))
    ),
    "float-lab": profiles.with_elements(
        matrix_element(np.diag([1 / 100, 1 / 200, 1 / 200]), (0, 0.5, 0.5)),
        profiles.table_element(RANDOM.random((5, 5, 5, 3))),
        pcs=b"Lab ",
    ),
}


@BACKENDS
@pytest.mark.parametrize("name", PROFILES)
def test_a_profile(tmp_path, backend, name, caplog):
    (icc := tmp_path / "screen.icc").write_bytes(PROFILES[name])
    assert codes_off(shown(backend, icc=icc), by_cms(CODES, PROFILES[name])) < 1
    assert "sampled" not in caplog.text


def test_a_profile_through_four_channels_is_sampled_with_a_notice(tmp_path, caplog):
    odd = profiles.with_elements(matrix_element(np.eye(4, 3)), matrix_element(np.eye(3, 4)))
    (icc := tmp_path / "screen.icc").write_bytes(odd)
    assert codes_off(shown("cpu", icc=icc), by_cms(CODES, odd)) < 1
    assert "sampled at 129³" in caplog.text


@BACKENDS
@pytest.mark.parametrize("has_formulas", [False, True])
def test_a_lut_and_then_a_profile(tmp_path, backend, has_formulas):
    (lut := tmp_path / "a.cube").write_text(f"LUT_3D_SIZE 5\n{rows(grid(5) * 1.2 - 0.1)}")
    lut = written(tmp_path, in_hsv()) if has_formulas else lut
    (icc := tmp_path / "screen.icc").write_bytes(PROFILES["gamma"])
    graded = by_ocio(CODES, Ocio.FileTransform(str(lut), interpolation=Ocio.INTERP_BEST))
    truth = by_cms(graded.clip(0, 1), PROFILES["gamma"])
    assert codes_off(shown(backend, lut=lut, icc=icc), truth) < 1


@BACKENDS
@pytest.mark.parametrize("display", ["Rec.1886 Rec.709 - Display", "Rec.2100-PQ - Display"])
def test_a_view_of_curves_and_matrices(backend, display):
    view, config = "Un-tone-mapped", Ocio.Config.CreateFromFile(BUILT_IN)
    steps = "Linear Rec.709 (sRGB)", display, view, Ocio.TRANSFORM_DIR_FORWARD
    result = hdrplay.tonemap(LIGHT / 4, view=view, display=display, exposure=2, backend=backend)
    assert codes_off(result, by_ocio(LIGHT, *steps, config=config)) < 1


ACES_1 = "ocio://studio-config-v2.2.0_aces-v1.3_ocio-v2.4"
SRGB, ACES_2_SDR = "sRGB - Display", "ACES 2.0 - SDR 100 nits (Rec.709)"
# Over 14 stops, and as far as Rec.2020's edges.
SCENE = LIGHT * 2 ** RANDOM.uniform(-4, 10, (*LIGHT.shape[:2], 1))
SCENE = np.concatenate([SCENE, SCENE @ gamuts.to_rec709(gamuts.PRIMARIES["rec2020"]).T], dtype="f4")


@pytest.mark.parametrize(
    ("config", "display", "view"),
    [
        (BUILT_IN, SRGB, ACES_2_SDR),
        (BUILT_IN, "Rec.1886 Rec.709 - Display", ACES_2_SDR),
        (BUILT_IN, "Rec.2100-PQ - Display", "ACES 2.0 - HDR 4000 nits (Rec.2020)"),
        (BUILT_IN, "Rec.2100-HLG - Display", "ACES 2.0 - HDR 1000 nits (P3 D65)"),
        (ACES_1, SRGB, "ACES 1.0 - SDR Video"),
    ],
)
def test_an_aces_view(config, display, view):
    steps = "Linear Rec.709 (sRGB)", display, view, Ocio.TRANSFORM_DIR_FORWARD
    truth = by_ocio(SCENE, *steps, config=Ocio.Config.CreateFromFile(config))
    for backend in "cpu", "gl":
        result = hdrplay.tonemap(SCENE, ocio=config, view=view, display=display, backend=backend)
        assert codes_off(result, truth) < 1
    # The library's own code would be right too, but too slow to play.
    chain = views.curve_for((config, display, view, ""), DisplayTarget(), 0, backend="cpu")
    assert CALLED not in [link.kind for link in chain.links]


@BACKENDS
def test_aces_as_a_view_and_as_a_lut_at_once(tmp_path, backend):
    lut = written(tmp_path, STEPS["aces-2"]())
    steps = "Linear Rec.709 (sRGB)", SRGB, ACES_2_SDR, Ocio.TRANSFORM_DIR_FORWARD
    viewed = by_ocio(LIGHT, *steps, config=Ocio.Config.CreateFromFile(BUILT_IN))
    result = hdrplay.tonemap(LIGHT, view=ACES_2_SDR, lut=lut, backend=backend)
    assert codes_off(result, by_ocio(viewed.clip(0, 1), Ocio.FileTransform(str(lut)))) < 1


def test_in_play_a_cube_stands_in_for_aces_once_it_is_baked():
    names, target = (BUILT_IN, SRGB, ACES_2_SDR, ""), DisplayTarget()
    exact = ToneMap(views.curve_for(names, target, 1, backend="cpu"), LINEAR)
    views.hurried(exact, names, target, wide=False)
    background.bake(int).result()  # The baker takes its jobs in turn.
    quick = views.hurried(exact, names, target, wide=False)
    assert isinstance(quick.curve, ColourLut)
    steps = "Linear Rec.709 (sRGB)", SRGB, ACES_2_SDR, Ocio.TRANSFORM_DIR_FORWARD
    truth = by_ocio(2 * LIGHT, *steps, config=Ocio.Config.CreateFromFile(BUILT_IN))
    result = CpuRenderer(1).render(Frame(Float(LIGHT)), quick, (2048, 6), 32)
    assert np.quantile(255 * np.abs(result - truth), 0.99) < 1


def test_a_view_is_a_cube_in_play_and_exact_once_paused(tmp_path):
    clip = write_sequence(tmp_path, [picture()] * 4)
    with Remote(clip, settings={"view": ACES_2_SDR}, paused=False) as remote:

        def curve():
            return (
                remote.player and remote.player.prepared and remote.player.prepared.tone_map.curve
            )

        until(remote, lambda: isinstance(curve(), ColourLut))
        remote.run("play")  # It pauses.
        assert isinstance(remote.settle().tone_map.curve, Chain)
