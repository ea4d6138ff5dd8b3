import shutil
from pathlib import Path

import numpy as np
import pytest
from movies import write_sequence

from hdrplay.cli import plot


def test_json_describes_a_sequence_with_a_gap(run):
    Path("shot/shot.0003.exr").unlink()
    facts = run("info", "shot", "--json").json
    assert facts.pop("layers") in ([], ["rgba"])
    assert facts.pop("metadata")["dataWindow"] == "0 0 47 31"
    assert facts == {
        "channels": ["R", "G", "B"],
        "data_range": None,
        "width": 48, "height": 32, "pixel_aspect": 1, "frames": 8, "first": 1, "last": 8,
        "fps": 24, "format": "exr", "transfer": "linear", "missing": [3], "audio": False,
        "interlaced": False, "code_range": None,
    }  # fmt: skip


def test_per_frame_gives_ramseys_step_table_whatever_part_is_asked_for(run):
    write_sequence(Path("step"), [np.full((4, 4, 3), y) for y in [1] * 10 + [100] * 10], first=0)
    words = "info", "step", "--json", "--per-frame", "--adapt", "ramsey", "--frames", "9-19"
    rows = {row["frame"]: row for row in run(*words).json["per_frame"]}
    adapted = [rows[frame]["adapted"] for frame in (9, 10, 11, 13, 14, 19)]
    assert adapted == pytest.approx([1, 2.512, 6.310, 39.811, 100, 100], rel=2e-3)
    assert [rows[frame]["window"] for frame in (9, 10, 19)] == [10, 5, 10]
    assert rows[10]["log_average"] == pytest.approx(100, rel=2e-3)
    assert rows[10]["peak"] == pytest.approx(100)


def test_black_and_damaged_frames_have_no_figures(run):
    write_sequence(Path("shot"), [np.zeros((32, 48, 3))], first=2)
    Path("shot/shot.0004.exr").write_bytes(b"")
    outcome = run("info", "shot", "--json", "--per-frame")
    assert [row["frame"] for row in outcome.json["per_frame"] if row["peak"] is None] == [2, 4]
    assert "shot.0004.exr" in outcome.err


def test_the_summary_gives_gaps_and_range(run):
    ramp = np.tile(np.array([0.25, 1, 256.0])[None, :, None], (2, 1, 3))
    for number in (1, 5, 7):
        write_sequence(Path("few"), [ramp], first=number)
    lines = [" ".join(line.split()) for line in run("info", "few").out.splitlines()]
    assert "size 3×2" in lines
    assert "missing 2-4, 6" in lines
    assert any(line.startswith("range 10.0 stops") for line in lines)


def test_video_is_described(run, data):
    facts = run("info", data / "video" / "dolbyVision-hdr.MOV", "--json").json
    assert (facts["transfer"], facts["audio"], facts["first"]) == ("hlg", True, 0)
    assert facts["height"] > facts["width"]


def test_the_plot_names_the_method_and_has_ramseys_key_before_and_after_its_filter(
    run, monkeypatch
):
    figures = []
    monkeypatch.setattr(plot, "save", lambda figure, *_, **__: figures.append(figure))
    write_sequence(Path("step"), [np.full((4, 4, 3), y) for y in [1] * 6 + [2] * 2])
    words = "info", "step", "--plot", "a.png", "--json", "--per-frame"
    rows = run(*words, "--preset", "ramsey-paper").json["per_frame"]
    light, _, key = figures.pop().axes
    assert light.get_title() == "operator reinhard  ·  adaptation ramsey  ·  key ramsey"
    dim, lit = 0.115 * np.pi / 2, 0.115 * np.pi / 4
    own, filtered = (list(line.get_ydata()) for line in key.lines)
    assert own == pytest.approx([dim] * 6 + [lit] * 2, rel=5e-3)
    assert filtered[5:] == pytest.approx([dim, (4 * dim + lit) / 5, (3 * dim + 2 * lit) / 5], 5e-3)
    assert [row["key"] for row in rows] == filtered

    assert {row["key"] for row in run(*words).json["per_frame"]} == {None}
    light, _ = figures.pop().axes
    assert light.get_title() == "operator drago  ·  adaptation shot"


def test_a_plot_is_written(run):
    assert (
        run("info", "shot", "--plot", "a.svg", "--operator", "reinhard", "--key", "auto").status
        == 0
    )
    assert "<svg" in Path("a.svg").read_text(encoding="utf-8")


def test_each_named_source_is_described_but_json_is_of_one(run):
    shutil.copytree("shot", "other")
    alone = run("info", "shot").out
    assert run("info", "shot", "other").out == f"shot/{alone}\nother/{alone}"
    assert "2 clips are named; leave out --json" in run("info", "shot", "other", "--json").err
