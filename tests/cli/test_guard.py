"""No output may land on an input."""

import shutil
from pathlib import Path

import pytest
from movies import picture, write_exr

import hdrplay
from hdrplay.base.machine import config_folder
from hdrplay.writers.pack import pack

PLAY = "--headless --once --untimed --overwrite"


def contents():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


@pytest.fixture
def inputs(run, monkeypatch):
    """Inputs of every kind, under names that an output could have. The shot lacks frame 4."""
    monkeypatch.setenv("HDRPLAY_CONFIG_DIR", "config")
    Path("shot/shot.0004.exr").rename("a.exr")
    shutil.copy("a.exr", "b.png")
    Path("link").symlink_to("shot")
    Path("shot/deep").mkdir()
    Path("inner").symlink_to("shot/deep")
    Path("soft.exr").symlink_to("a.exr")
    Path("hard.exr").hardlink_to("a.exr")
    Path("sound.mkv").write_bytes(b"audio")
    Path("look.png").write_text("exposure = 1")
    Path("curve.py").write_text("def curve(luminance):\n    return luminance\n")
    Path("curve.png").symlink_to("curve.py")
    (config_folder() / "presets").mkdir(parents=True)
    (config_folder() / "presets/soft.toml").write_text("exposure = 1")
    (config_folder() / "settings.toml").write_text("exposure = 1")
    Path("begun").mkdir()
    write_exr(Path("begun/r.0001.exr"), picture())
    with hdrplay.open("a.exr") as clip:
        pack(clip, range(1), Path("a.hdrm"))


@pytest.mark.usefixtures("inputs")
@pytest.mark.parametrize(
    "line",
    [
        "export a.exr -o new/../a.exr --overwrite",
        "export a.exr -o new/er/../../soft.exr --overwrite",
        "export soft.exr -o a.exr --overwrite",
        "export a.exr -o hard.exr --overwrite",
        "export shot -o inner/new/../../shot.####.exr --overwrite",
        "export shot -o new/../sound.mkv --audio sound.mkv --overwrite",
        "export a.exr -o look.png --preset look.png --overwrite",
        "export a.exr -o curve.png --operator curve.py:curve --overwrite",
        "pack a.hdrm -o new/../a.hdrm --overwrite",
        "info b.png --plot new/../b.png --overwrite",
        "info a.exr --plot look.png --preset look.png --overwrite",
        "bench b.png --plot new/../b.png --overwrite",
        f"shot a.exr {PLAY} --report a.exr",
        f"shot {PLAY} --audio sound.mkv --report sound.mkv",
        f"shot {PLAY} --operator curve.py:curve --report curve.py",
        f"shot {PLAY} --preset soft --report config/presets/soft.toml",
        f"shot {PLAY} --report config/settings.toml",
        f"shot/shot.0001.exr {PLAY} --report link/shot.0008.exr",
    ],
)
def test_an_input_is_never_replaced(run, line):
    before, outcome = contents(), run(*line.split())
    assert outcome.status == 1
    assert "it is a source; choose another name" in outcome.err
    assert contents() == before


@pytest.mark.usefixtures("inputs")
@pytest.mark.parametrize(
    "line",
    [
        "export shot --frames 4 -o shot/shot.####.exr",
        "export shot --frames 4 -o link/new/../shot.0004.EXR",
        "export shot --frames 4 -o shot/shot.0004.png",
        "export shot/shot.####.exr --frames 1 -o shot/shot.0100.exr",
        "export shot/shot.0003.exr shot/shot.0005.exr --frames 4 -o shot/shot.0004.exr",
        "export begun -o begun/r.0002.exr",
        "info shot --plot shot/shot.0009.png",
        f"a.exr shot {PLAY} --report shot/shot.0009.exr",
    ],
)
def test_an_output_never_joins_a_source_sequence(run, line):
    before, outcome = contents(), run(*line.split())
    assert outcome.status == 1
    assert "it would become a frame of the source" in outcome.err
    assert contents() == before


@pytest.mark.usefixtures("inputs")
@pytest.mark.parametrize(
    "line",
    [
        "export shot -o shot/shot.####.png",
        "export shot -o shot/graded.####.exr",
        "export shot -o shot/deep/shot.####.exr",
        "export begun/r.0001.exr -o begun/r.0002.exr",
        "export a.exr -o new/../c.exr",
        f"shot {PLAY} --report shot/shot.0009.json",
    ],
)
def test_an_output_may_sit_beside_its_source(run, line):
    before = contents()
    assert run(*line.split()).status == 0
    assert contents().items() > before.items()
