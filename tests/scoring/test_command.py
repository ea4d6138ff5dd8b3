"""`hdrplay score`, and `hdrplay bench` with several operators."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import pytest
from movies import picture, write_exr
from PIL import Image

import hdrplay
from hdrplay.cli.main import main
from hdrplay.scoring import sheet

QUICK = "--seconds", "0", "--backend", "cpu"


@pytest.fixture
def run(capfd, tmp_path, monkeypatch):
    """In a folder that holds a.exr and mine.py. It gives the status and both streams."""
    monkeypatch.chdir(tmp_path)
    write_exr(tmp_path / "a.exr", picture())
    Path("mine.py").write_text("def curve(y, knee=1.0): return y / (y + knee)\n")
    return lambda words, command="score": (
        main([command, *QUICK, *words.split()]),
        *capfd.readouterr(),
    )


def test_json_holds_the_records_that_python_gets(run):
    words = "a.exr --operator reinhard --operator mine.py --sweep white=2,inf --sizes 16x16,24p"
    status, out, _ = run(f"{words} --set knee=2 --json")
    rows = json.loads(out)["rows"]
    same = hdrplay.score(
        "a.exr", ["reinhard", "mine.py"], sweep={"white": [2, np.inf]}, sizes=[(16, 16), "24p"],
        knee=2, seconds=0, backend="cpu",
    )  # fmt: skip
    assert status == 0
    assert [row["sweep"]["white"] for row in rows] == [2, "inf", None]
    for row in (*rows, *same):
        rates, _ = row.pop("fps_at"), row.pop("speed_up")
        assert list(rates) == ["16x16", "36x24"]
        assert row.pop("fps") == rates["16x16"]
    assert rows == same


def test_what_fails_is_named_and_the_rest_is_printed_and_saved(run):
    Path("broken.py").write_text("def curve(:\n")
    Path("junk.exr").write_bytes(b"junk")
    words = "a.exr junk.exr --operator broken.py --operator drago --set its_own=2"
    status, out, err = run(f"{words} -o t.csv --sheet s.png")
    assert status == 1
    assert "broken.py, line 1: SyntaxError" in err
    assert "junk.exr" in err
    assert out.count("failed") == 3
    rows = list(csv.DictReader(Path("t.csv").read_text().splitlines()))
    assert [bool(row["fps"]) for row in rows] == [False, True, False, False]
    assert Path("s.png").exists()


def test_a_run_with_no_result_keeps_the_earlier_table(run):
    Path("t.md").write_text("earlier")
    assert run("a.exr --operator absent.py -o t.md --overwrite")[0] == 1
    assert Path("t.md").read_text() == "earlier"


def test_sources_of_one_name_go_by_their_paths(run):
    write_exr(Path("v2/a.exr"), picture(2))
    out = run("a.exr v2/a.exr")[1]
    names = [line.split("  ")[0] for line in out.splitlines()[1:4]]
    assert names == ["a.exr", str(Path("v2/a.exr")), "mean of 2"]


def test_the_sheet_has_a_labelled_picture_for_each_value(run, monkeypatch):
    labels, lettered = [], sheet.lettered
    monkeypatch.setattr(sheet, "lettered", lambda *a: labels.append(a[0]) or lettered(*a))
    assert run("a.exr --sweep bias=.6,.9 --sweep exposure=-1,0,1 --no-dither --sheet s.png")[0] == 0
    assert {"a.exr", "drago, bias 0.6, exposure -1", "drago, bias 0.9, exposure 1"} <= set(labels)
    with Image.open("s.png") as image:
        pixels = np.asarray(image).astype(int)
    assert (pixels.shape[1] // 640, pixels.shape[0] // 427) == (3, 2)
    (last,) = hdrplay.render("a.exr", bias=0.9, exposure=1, size=(640, 427), backend="cpu")
    found = pixels[:, -652:-12][-12 - 66 - 427 : -12 - 66]
    assert np.abs(found - 255 * last).max() < 1


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("-o t.xlsx", 2, "use .csv, .md, .tex, .json"),
        ("--sheet s.gif", 2, "use .png"),
        ("-o taken.csv", 1, "use --overwrite"),
        ("-o link.csv --overwrite", 1, "it is a source"),
        ("--operator mine.py --sheet link.png --overwrite", 1, "it is a source"),
        ("--sweep bias", 2, "write NAME=X,Y,Z"),
        ("--sweep bias=0.7,9", 2, "bias cannot be"),
        ("--sweep bias=0.7 --sweep bias=0.8", 2, "swept already"),
        ("--operator dargo", 2, "did you mean drago"),
        ("--set nonsense=1", 2, "no setting 'nonsense'"),
    ],
)
def test_a_mistake_is_refused_before_any_work(run, words, status, message):
    Path("taken.csv").write_text("mine")
    Path("link.csv").hardlink_to("a.exr")
    Path("link.png").hardlink_to("mine.py")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    found, out, err = run(f"a.exr {words}")
    assert (found, out, err.count("\n")) == (status, "", 1)
    assert message in err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_bench_takes_several_operators(run):
    words = "a.exr --sizes 16x16 --operator hable --operator mine.py --set knee=2"
    assert run(words, "bench")[1].count("hable  mine.py:curve") == 1
    results = json.loads(run(f"{words} --json", "bench")[1])["results"]
    from_memory = [Path(each["operator"]).name for each in results if each["source"] == "memory"]
    assert from_memory == ["hable", "mine.py:curve"]


@pytest.mark.parametrize("is_terminal", [True, False])
def test_python_shows_progress_too_on_a_terminal(monkeypatch, is_terminal):
    stream = io.StringIO()
    stream.isatty = lambda: is_terminal
    monkeypatch.setattr("sys.stderr", stream)
    monkeypatch.setenv("TERM", "xterm")
    hdrplay.score(picture(), "drago", seconds=0, backend="cpu")
    assert ("1 of 1: drago" in stream.getvalue()) == is_terminal
