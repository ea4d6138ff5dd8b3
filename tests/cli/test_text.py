"""Odd characters in what is printed and plotted, and odd settings files."""

import io
import os
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from hdrplay.cli.main import main
from hdrplay.settings import user_file

ODD_NAMES = ["a\x1b[2J\nb", os.fsdecode(b"caf\xe9"), "\x9b\u202e\uffff", "夕日\u3000$x^$"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ODD_NAMES, ids=ascii)
def test_any_name_is_printed_and_plotted_safely(run, name):
    Path("shot/shot.0001.exr").rename(f"{name}.exr")
    outcome = run("info", f"{name}.exr", "--plot", "a.svg")
    assert outcome.status == 0
    first = outcome.out.split("\n")[0]
    assert first.endswith(".exr")
    assert first.isprintable() or first == f"{ODD_NAMES[-1]}.exr"
    assert ElementTree.parse("a.svg").getroot().tag.endswith("svg")


def test_a_track_name_cannot_steer_the_terminal(run, ffmpeg):
    inputs = "-f", "lavfi", "-i", "color=s=16x16:d=0.1", "-f", "lavfi", "-i", "sine=d=0.1"
    ffmpeg(*inputs, "-metadata:s:a", "title=x\x1b]0;y\x07", "a.mkv")
    assert r"x\x1b]0;y\x07" in run("info", "a.mkv").out


@pytest.mark.usefixtures("run")
@pytest.mark.parametrize("encoding", ["cp1252", "cp932", "ascii"])
@pytest.mark.parametrize("line", ["keys", "operators", "info shot"])
def test_our_own_signs_are_spelt_out_for_a_narrow_encoding(line, encoding, monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding))
    assert main(line.split()) == 0
    text = sys.stdout.buffer.getvalue().decode(encoding)
    assert "\\" not in text
    assert line != "keys" or "Shift+Right" in text or "Shift+→" in text


def export_with_settings(run, text):
    user_file.path().parent.mkdir(parents=True)
    user_file.path().write_text(text)
    outcome = run("export", "shot", "-o", "f.#.png")
    assert (outcome.status, outcome.err.count("\n")) == (1, 1)
    assert str(user_file.path()) in outcome.err
    return outcome.err


@pytest.mark.parametrize(
    "line",
    ['operator = "drago"', "exposure = 1", "mute = true", 'metering = "center"', 'Cache = "1G"'],
)
def test_a_setting_below_the_keys_is_not_ignored(run, line):
    assert "move it above the line [keys]" in export_with_settings(run, f"[keys]\n{line}")


@pytest.mark.parametrize(
    "text",
    [
        "bias = " + "[" * 5000 + "]" * 5000,
        "bias = " + "{a=" * 5000 + "1" + "}" * 5000,
        "bias" + ".a" * 200_000 + " = 1",
        "[bias" + ".a" * 50 + "]",
        "bias = " + "9" * 5000,
        "bias = " + "9" * 400,
        "version = 0x" + "f" * 5000,
        "x" * 100_000 + " = 1",
        "bias = [" + "1," * 100_000 + "]",
    ],
    ids=lambda text: text[:12],
)
def test_absurd_toml_gets_one_short_line(run, text):
    assert "too long or too deeply nested" in export_with_settings(run, text)
