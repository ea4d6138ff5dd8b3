"""Whatever a run has read is safe from its outputs, though no flag names it."""

import shutil
from pathlib import Path

import pytest

import hdrplay
from hdrplay.base import files
from hdrplay.base.errors import Error

PLAY = "--headless --once --untimed --overwrite"
CONFIG = """ocio_profile_version: 2
search_path: .
roles: {default: linear, scene_linear: linear}
file_rules: [!<Rule> {name: Default, colorspace: linear}]
displays: {screen: [!<View> {name: graded, colorspace: graded}]}
colorspaces:
  - !<ColorSpace> {name: linear}
  - !<ColorSpace> {name: graded, from_scene_reference: !<FileTransform> {src: a.cube}}
"""


@pytest.fixture
def inputs(run, monkeypatch):
    Path("a.cube").write_text("LUT_1D_SIZE 2\n0 0 0\n1 1 1\n")
    Path("look.toml").write_text(f"lut = '{Path('a.cube').absolute()}'")
    Path("a.ocio").write_text(CONFIG)
    monkeypatch.setenv("OCIO", str(Path("a.ocio").absolute()))
    run("export", "shot", "-o", "film.mp4")
    Path("film.srt").write_text("1\n00:00:00,000 --> 00:00:01,000\nHello\n")
    shutil.copy("film.srt", "film.fr.srt")


@pytest.mark.usefixtures("inputs")
@pytest.mark.parametrize(
    ("flags", "name"),
    [
        ("shot --lut a.cube", "a.cube"),
        ("shot --preset look.toml", "look.toml"),
        ("shot --preset look.toml", "a.cube"),
        ("shot --ocio a.ocio --view graded", "a.ocio"),
        ("shot --ocio a.ocio --view graded", "a.cube"),
        ("shot --view graded", "a.ocio"),
        ("film.mp4", "film.srt"),
        ("film.mp4 --sub none", "film.fr.srt"),
    ],
)
def test_a_report_replaces_nothing_that_the_run_reads(run, flags, name):
    before = Path(name).read_bytes()
    outcome = run(*f"{flags} {PLAY} --report {name}".split())
    assert (outcome.status, f"{name}: it is a source" in outcome.err) == (1, True), outcome.err
    assert Path(name).read_bytes() == before


def test_a_file_that_is_first_read_during_the_write_is_kept_and_so_is_the_output(tmp_path):
    (path := tmp_path / "a.txt").write_text("read")

    def write():
        with files.protecting_reads(), files.writing(path, overwrite=True) as temporary:
            temporary.write_text("written")
            files.note_read(path)

    with pytest.raises(Error, match="read as a source meanwhile"):
        write()
    assert (path.read_text(), (tmp_path / "a (2).txt").read_text()) == ("read", "written")


def test_a_program_may_replace_what_an_earlier_call_read(run):
    hdrplay.save("shot/shot.0001.exr", "a.png")
    hdrplay.save("a.png", "b.png")
    before = Path("a.png").read_bytes()
    hdrplay.save("shot/shot.0008.exr", "a.png", overwrite=True, exposure=-3)
    assert Path("a.png").read_bytes() != before
