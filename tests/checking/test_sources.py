"""`hdrplay check` and `hdrplay.check` on files."""

import json
import weakref

import numpy as np
import pytest
from movies import CountingClip, write_sequence
from shots_to_check import Shots, planted
from stills import named, write_exr

import hdrplay
from hdrplay.cli.main import main

ACESCG = (0.713, 0.293, 0.165, 0.830, 0.128, 0.044, 0.32168, 0.33767)


@pytest.fixture
def shot(tmp_path):
    """Frames 1001 to 1024: a NaN, two missing and one damaged."""
    folder = write_sequence(tmp_path / "v1", planted(Shots(0).make("pan"), "nan", 3), 1001)
    for number in 1009, 1010:
        (folder / f"shot.{number}.exr").unlink()
    (folder / "shot.1016.exr").write_bytes((folder / "shot.1016.exr").read_bytes()[:2000])
    return folder


def kinds(findings):
    return [(each["frame"], each["kind"]) for each in findings]


def test_json_has_the_records_that_python_gets(shot, capsys):
    assert main(["check", str(shot), "--json"]) == 1
    findings = json.loads(capsys.readouterr().out)["findings"]
    assert findings == hdrplay.check(shot)
    assert {each["source"] for each in findings} == {"shot.####.exr"}
    assert kinds(findings) == [
        (1004, "nan"), (1009, "missing"), (1010, "missing"), (1016, "damaged")
    ]  # fmt: skip
    assert kinds(hdrplay.check(shot, frames=(1010, 1015))) == [(1010, "missing")]


def test_the_list_names_each_source_and_joins_runs(shot, tmp_path, capsys):
    clean = write_sequence(tmp_path / "v2", Shots(0).make("pan")[:4])
    assert main(["check", str(clean)]) == 0
    capsys.readouterr()
    assert main(["check", str(shot), str(clean)]) == 1
    out, err = capsys.readouterr()
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert lines[:3] == [
        str(shot / "shot.####.exr"),
        "1004 nan 1 NaN pixel at 20, 7",
        "1009-1010 missing the frame is missing",
    ]
    assert lines[-1] == f"{clean / 'shot.####.exr'}: nothing found"
    assert err.endswith("found 4 faults in 1 of 2 sources\n")


def test_a_cut_is_judged_shot_by_shot(tmp_path):
    frames = Shots(0).make("pan")
    first = write_sequence(tmp_path / "sh010", frames[:8])
    brighter = [2 * each[:40] for each in planted(frames[8:16], "nan", 2)]
    second = write_sequence(tmp_path / "sh020", brighter, 1001)
    (finding,) = hdrplay.check([first, second], cut=True)
    assert (finding["frame"], finding["kind"]) == (10, "nan")
    assert "frame 1003: 1 NaN pixel" in finding["text"]


def test_a_source_that_will_not_open_costs_the_others_nothing(shot, tmp_path):
    (broken := tmp_path / "film.mkv").write_bytes(b"nothing")
    assert kinds(hdrplay.check([broken, shot]))[:2] == [(0, "damaged"), (1004, "nan")]


def test_saturated_acescg_is_not_negative_but_the_files_own_negative_is(tmp_path):
    green = np.tile(np.float32([0, 1, 0]), (4, 6, 1))
    tagged = write_exr(tmp_path / "tagged.exr", named(green), chromaticities=ACESCG)
    with hdrplay.open(tagged) as clip:
        assert clip[0].rgb().min() < -0.1
    assert hdrplay.check(tagged) == []
    plain = write_exr(tmp_path / "plain.exr", named(green * 0.4 + 0.2))
    green[1, 2, 0], green[3, 3, 1] = -0.1, np.nan
    faulty = write_exr(tmp_path / "faulty.exr", named(green))
    for space in "ACEScg", "ACEScct":
        assert hdrplay.check(plain, input_space=space) == []
        assert kinds(hdrplay.check(faulty, input_space=space)) == [(0, "nan"), (0, "negative")]


def test_a_data_layer_may_be_negative_or_infinite(tmp_path):
    normals = np.tile(np.float32([-1, 0, np.inf]), (4, 6, 1))
    path = write_exr(tmp_path / "a.exr", named(np.ones((4, 6, 3))) | named(normals, "XYZ", "N."))
    assert hdrplay.check(path, layer="N") == []


def test_a_wrong_keyword_is_refused(shot):
    with pytest.raises(hdrplay.Error, match="check has no keyword operator"):
        hdrplay.check(shot, operator="drago")


def test_each_frame_is_read_once_and_few_are_held():
    class Watched(CountingClip):
        def read(self, index):
            alive.add(frame := super().read(index))
            seen.append((index, len(alive)))
            return frame

    alive, seen = weakref.WeakSet(), []
    hdrplay.check(Watched(Shots(0, (32, 18)).make("pan") * 3))
    indices, counts = zip(*seen, strict=True)
    assert sorted(indices) == list(range(72))
    assert max(counts) <= 10
