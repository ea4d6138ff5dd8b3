"""LUTs, profiles and views are within a code of OpenColorIO and Little CMS, near black too."""

import imagecodecs
import numpy as np
import profiles
import PyOpenColorIO as Ocio
import pytest
from profiles import RAMP, formula_curve, grid, table_curve, with_curves

import hdrplay
from hdrplay.colour import eotfs
from hdrplay.colour.ocio import BUILT_IN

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


def codes_off(picture, truth):
    return 255 * np.abs(picture - truth.clip(0, 1)).max()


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


def test_a_lut_that_no_table_holds_is_sampled_with_a_notice(tmp_path, caplog):
    array = f'<Array dim="1024 3">\n{rows(np.repeat(RAMP**1.5, 3))}</Array>'
    (lut := tmp_path / "hue.clf").write_text(clf(f'<LUT1D DEPTHS hueAdjust="dw3">{array}</LUT1D>'))
    assert codes_off(shown("cpu", lut=lut), by_ocio(CODES, Ocio.FileTransform(str(lut)))) < 1
    assert "sampled at 129³" in caplog.text


PROFILES = {
    "gamma": with_curves(*map(formula_curve, (1.8, 2.2, 2.4))),
    "like-srgb": with_curves(*[formula_curve(2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04)] * 3),
    "measured": with_curves(*(table_curve(RAMP**power) for power in (2.1, 2.2, 2.3))),
    "clipping": with_curves(*[table_curve(1.2 * RAMP**2.2 - 0.01)] * 3),
    "lab8": profiles.with_table(b"Lab ", 1),
    "lab16": profiles.with_table(b"Lab ", 2),
    "xyz16": profiles.with_table(b"XYZ ", 2),
    "b-to-a": profiles.with_matrix_and_table(),
}


@BACKENDS
@pytest.mark.parametrize("name", PROFILES)
def test_a_profile(tmp_path, backend, name, caplog):
    (icc := tmp_path / "screen.icc").write_bytes(PROFILES[name])
    assert codes_off(shown(backend, icc=icc), by_cms(CODES, PROFILES[name])) < 1
    assert "sampled" not in caplog.text


@BACKENDS
def test_a_lut_and_then_a_profile(tmp_path, backend):
    (lut := tmp_path / "a.cube").write_text(f"LUT_3D_SIZE 5\n{rows(grid(5) * 1.2 - 0.1)}")
    (icc := tmp_path / "screen.icc").write_bytes(PROFILES["gamma"])
    graded = by_ocio(CODES, Ocio.FileTransform(str(lut), interpolation=Ocio.INTERP_BEST))
    truth = by_cms(graded.clip(0, 1), PROFILES["gamma"])
    assert codes_off(shown(backend, lut=lut, icc=icc), truth) < 1


@BACKENDS
@pytest.mark.parametrize("display", ["Rec.1886 Rec.709 - Display", "Rec.2100-PQ - Display"])
def test_a_view_of_curves_and_matrices(backend, display):
    view, config = "Un-tone-mapped", Ocio.Config.CreateFromFile(BUILT_IN)
    steps = "Linear Rec.709 (sRGB)", display, view, Ocio.TRANSFORM_DIR_FORWARD
    picture = hdrplay.tonemap(LIGHT / 4, view=view, display=display, exposure=2, backend=backend)
    assert codes_off(picture, by_ocio(LIGHT, *steps, config=config)) < 1
