"""LUTs and configs as programs and editors save them, and damaged ones."""

import contextlib
import re
import sys
import zipfile

import numpy as np
import PyOpenColorIO as Ocio
import pytest
from damage import damaged
from photos import profile

from hdrplay.base import files
from hdrplay.base.errors import Error
from hdrplay.cli.main import main
from hdrplay.colour import ocio
from hdrplay.colour.luts import trial
from hdrplay.tonemapping.look import Look

PROBES = np.random.default_rng(0).random((20, 3), np.float32)
CORNERS = [(r, g, b) for b in (0, 1) for g in (0, 1) for r in (0, 1)]
SWAP = "".join(f"{b}.0 {g}.0 {r}.0\n" for r, g, b in CORNERS)
CONFIG = """ocio_profile_version: 2
description: Café
search_path: luts
roles: {default: lin, scene_linear: lin}
colorspaces:
  - !<ColorSpace> {name: lin}
  - !<ColorSpace>
    name: graded
    to_scene_reference: %s
"""
_SOP = "<SOPNode><Slope>0.5 0.7 0.9</Slope><Offset>0.1 0 0</Offset><Power>1 1 1</Power></SOPNode>"
_CC = f'<ColorCorrection id="a">\n{_SOP}\n</ColorCorrection>'
_LOOK = "".join(np.float32(each).tobytes().hex() for each in CORNERS)
_PANDORA = "".join(f"{n} {r * 255} {g * 200} {b * 99}\n" for n, (b, g, r) in enumerate(CORNERS))
WRITTEN = {
    "cc": _CC,
    "ccc": f"<ColorCorrectionCollection>\n{_CC}\n</ColorCorrectionCollection>",
    "cdl": f"<ColorDecisionList>\n<ColorDecision>\n{_CC}\n</ColorDecision>\n</ColorDecisionList>",
    "spimtx": "0.5 0.1 0 0\n0 0.7 0 0\n0 0.2 0.6 0\n",
    "vf": f"#Inventor V2.1 ascii\ngrid_size 2 2 2\ndata\n{SWAP}",
    "m3d": f"channel 3d\nin 8\nout 256\nformat lut\nvalues red green blue\n{_PANDORA}",
    "look": f'<?xml version="1.0"?>\n<look>\n<LUT>\n<size>"2"</size>\n<data>"{_LOOK}"</data>\n'
    "</LUT>\n</look>",
    "lut": "LUT: 1 256\n" + "".join(f"{code // 2}\n" for code in range(256)),
}
BAKED = dict(Ocio.Baker.getFormats())
FORMATS = pytest.mark.parametrize("kind", [*BAKED, *WRITTEN])


def clean(kind, folder):
    path = folder / f"clean.{BAKED.get(kind, kind)}"
    if kind in WRITTEN:
        path.write_text(WRITTEN[kind] + "\n")
        return path
    mixing = "!<CDLTransform> {slope: [0.9, 0.8, 0.7], sat: %s}" % (1 if kind == "spi1d" else 0.5)
    baker = Ocio.Baker()
    baker.setConfig(Ocio.Config.CreateFromStream(CONFIG % mixing))
    baker.setFormat(kind)
    baker.setInputSpace("graded")
    baker.setTargetSpace("lin")
    baker.setCubeSize(5)
    baker.setShaperSize(5)
    path.write_text(baker.bake())
    return path


def by_library(path):
    transform = Ocio.FileTransform(str(path), interpolation=Ocio.INTERP_BEST)
    return ocio.function_of(Ocio.Config.CreateRaw().getProcessor(transform))(PROBES)


def direct(path):
    return ocio.function_of(ocio.from_file(str(path)))(PROBES)


def through_config(path):
    config = path.with_suffix(".ocio")
    config.write_text(CONFIG % f"!<FileTransform> {{src: '{path}', interpolation: best}}", "utf-8")
    return graded(config)


def graded(config):
    return ocio.function_of(ocio.ColourConfig(str(config)).from_space("graded"))(PROBES)


ROUTES = pytest.mark.parametrize("read", [direct, through_config])


@FORMATS
def test_line_endings_encodings_spacing_and_commas(tmp_path, kind):
    path = clean(kind, tmp_path)
    text, truth = path.read_text(), by_library(path)
    spaced = "\n" + text.replace(" ", " \t\xa0").replace("\n", " \n\n\ufeff ")
    commas = re.sub(r"(?<![\w\"])(\d+)\.(\d+)(?![\w\"])", r"\1,\2", text)
    saves = [
        spaced.replace("\n", "\r\n").encode("utf-16"),
        b"\xef\xbb\xbf" + commas.replace("\n", "\r").rstrip().encode(),
    ]
    for data in saves:
        (saved := path.with_stem("saved")).write_bytes(data)
        assert direct(saved) == pytest.approx(truth, abs=1e-6)


@pytest.mark.parametrize("kind", [*BAKED, *WRITTEN, "icc"])
def test_damage_gives_a_lut_or_one_line(tmp_path, capfd, kind):
    whole = profile(2.2) if kind == "icc" else clean(kind, tmp_path).read_bytes()
    path = tmp_path / f"a.{BAKED.get(kind, kind)}"
    is_ours = b"LUT_3D_SIZE" in whole  # The rest each start a process.
    for data in damaged(whole, 60 if is_ours else 5):
        path.write_bytes(data)
        try:
            direct(path)
        except Error as error:
            assert "\n" not in str(error)  # noqa: PT017
    assert capfd.readouterr().out == ""


def test_a_damaged_config_gives_a_config_or_one_line(tmp_path):
    for data in damaged((CONFIG % "!<ExponentTransform> {value: 2}").encode(), 12):
        (tmp_path / "a.ocio").write_bytes(data)
        with contextlib.suppress(Error):
            graded(tmp_path / "a.ocio")


@ROUTES
@pytest.mark.parametrize(
    ("head", "expected"),
    [
        ('TITLE "A, #1"\nLUT_3D_SIZE 2\nLUT_3D_INPUT_RANGE 0.0 2.0', lambda x: x / 2),
        ("LUT_3D_SIZE 2\nLUT_1D_INPUT_RANGE -1 1\n# LUTCalc", lambda x: (x + 1) / 2),
        ("lut_3d_size 2 # small\nDOMAIN_MAX 1,0 2,0 4,0", lambda x: x / (1, 2, 4)),
        ("TITLE a\nLUT_1D_SIZE 2\nLUT_3D_SIZE 2\nLUT_3D_INPUT_RANGE 0 4\n0 0 0\n2 2 2",
         lambda x: x / 2),
        ("LUT_3D_SIZE 2\nLUT_IN_VIDEO_RANGE", lambda x: (64 + 876 * x) / 1023),
        ("LUT_3D_SIZE 2\nLUT_OUT_VIDEO_RANGE", lambda x: (1023 * x - 64) / 876),
    ],
)  # fmt: skip
def test_cubes_in_mixed_dialects(tmp_path, read, head, expected):
    (tmp_path / "a.cube").write_text(f"{head}\n{SWAP}")
    assert read(tmp_path / "a.cube") == pytest.approx(expected(PROBES)[:, ::-1], abs=1e-5)


def test_an_unknown_keyword_is_named(tmp_path, caplog):
    (tmp_path / "a.cube").write_text(f"LUT_3D_SIZE 2\nGAMMA 2.2\n{SWAP}")
    assert direct(tmp_path / "a.cube") == pytest.approx(PROBES[:, ::-1], abs=1e-6)
    assert "GAMMA 2.2" in caplog.text


@ROUTES
@pytest.mark.parametrize(
    ("name", "text", "wanted"),
    [
        ("a.csp", "CSPLUTV100\n3D\n\nBEGIN METADATA\n", "cut short"),
        ("a.cube", "CSPLUTV100\n3D\nBEGIN METADATA\n", "cut short"),
        ("a.cube", f"LUT_3D_SIZE 3\n{SWAP}", "8 rows"),
        ("a.cube", "LUT_3D_SIZE 2000\n", "2 to 129"),
        ("a.cube", "LUT_1D_SIZE 2\n0 0 0\n1 nan 1\n", "three numbers"),
        ("a.spimtx", "0,5,0,0,0\n0,1,0,0\n0,0,1,0\n", "commas"),
    ],
)
def test_a_bad_lut_is_named(tmp_path, read, name, text, wanted):
    (tmp_path / name).write_text(text)
    with pytest.raises(Error, match=f"{name}: .*{wanted}"):
        read(tmp_path / name)


@pytest.mark.skipif(sys.platform != "linux", reason="Elsewhere only time is limited.")
def test_a_config_that_grows_tenfold_at_every_step_is_refused(tmp_path):
    text = CONFIG % "!<ColorSpaceTransform> {src: s0, dst: lin}"
    for step in range(8):
        child = f"!<ColorSpaceTransform> {{src: s{step + 1}, dst: lin}}"
        group = f"!<GroupTransform> {{children: [{', '.join([child] * 10)}]}}"
        text += f"  - !<ColorSpace> {{name: s{step}, to_scene_reference: {group}}}\n"
    text += "  - !<ColorSpace> {name: s8, to_scene_reference: !<LogTransform> {base: 2}}\n"
    (tmp_path / "a.ocio").write_text(
        text.replace("lin}", "lin, aces_interchange: lin}", 1), "utf-8"
    )
    with pytest.raises(Error, match=r"a\.ocio: .*too much time or memory"):
        graded(tmp_path / "a.ocio")


def test_a_great_many_cubes_are_refused(tmp_path):
    (tmp_path / "a.cube").write_text(f"LUT_3D_SIZE 2\n{SWAP}")
    children = ", ".join(["!<FileTransform> {src: ../a.cube}"] * 99)
    (tmp_path / "luts").mkdir()
    (tmp_path / "a.ocio").write_text(CONFIG % f"!<GroupTransform> {{children: [{children}]}}")
    with pytest.raises(Error, match="chains more than"):
        graded(tmp_path / "a.ocio")


def test_the_built_in_config_saved_as_a_file(tmp_path):
    (tmp_path / "a.ocio").write_text(Ocio.Config.CreateFromFile(ocio.BUILT_IN).serialize(), "utf-8")
    names = "sRGB - Display", "ACES 2.0 - SDR 100 nits (Rec.709)", ""
    configs = map(ocio.ColourConfig, (str(tmp_path / "a.ocio"), ocio.BUILT_IN))
    saved, built_in = (ocio.function_of(each.to_view(*names))(PROBES) for each in configs)
    assert saved == pytest.approx(built_in, abs=1e-5)


def test_a_load_that_never_ends_is_stopped(monkeypatch):
    monkeypatch.setattr(trial, "_DEADLINE", 0.5)
    endless = {"version": "1", "data": b"CSPLUTV100\n3D\nBEGIN METADATA\n"}
    config = CONFIG % "!<LogTransform> {base: 2}"
    with pytest.raises(Ocio.Exception, match="too much time"):
        trial.try_out(config, "/", [("file", "a.csp")], lambda kind, _: endless[kind])


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16", "utf-8-sig"])
def test_a_config_as_editors_save_it(tmp_path, capsys, encoding):
    text = CONFIG % "!<ExponentTransform> {value: 2,5}" + "  - !<ColorSpace> {name: Télé}\n"
    (tmp_path / "a.ocio").write_text(text, encoding, newline="\r\n")
    assert graded(tmp_path / "a.ocio") == pytest.approx(PROBES**2.5, abs=1e-4)
    assert main(["spaces", "--ocio", str(tmp_path / "a.ocio")]) == 0
    assert "Télé" in capsys.readouterr().out


def test_an_archived_config(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.ocioz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("config.ocio", CONFIG % "!<FileTransform> {src: a.cube}")
        archive.writestr("luts/a.cube", f"LUT_3D_SIZE 2\n{SWAP}")
    assert graded(tmp_path / "a.ocioz") == pytest.approx(PROBES[:, ::-1], abs=1e-6)


def test_a_lut_that_refers_to_another_in_an_odd_folder(tmp_path):
    (folder := tmp_path / "$HOME 100%").mkdir()
    (folder / "a.cube").write_text(f"LUT_3D_SIZE 2\n{SWAP}")
    reference = '<Reference path="a.cube" inBitDepth="32f" outBitDepth="32f"/>'
    text = f'<?xml version="1.0"?>\n<ProcessList id="a" version="2">\n{reference}\n</ProcessList>'
    (folder / "a.ctf").write_text(text)
    assert direct(folder / "a.ctf") == pytest.approx(PROBES[:, ::-1], abs=1e-6)


def test_every_run_counts_them_as_read(tmp_path):
    (tmp_path / "luts").mkdir()
    config, *cubes = (tmp_path / name for name in ("a.ocio", "luts/a.cube", "b.cube"))
    for cube in cubes:
        cube.write_text(f"LUT_3D_SIZE 2\n{SWAP}")
    config.write_text(CONFIG % "!<FileTransform> {src: a.cube}", "utf-8")
    for _ in range(2):  # The second run finds them loaded.
        with files.protecting_reads():
            Look().changed({"ocio": config, "input_space": "graded", "lut": cubes[1]})
            assert all(map(files.was_read, (config, *cubes)))
