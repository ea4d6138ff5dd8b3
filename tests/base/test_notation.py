from pathlib import Path

from hdrplay.base.notation import parse_track


def test_a_stray_file_does_not_take_a_track_number_over(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("2", "none"):
        Path(name).touch()
    found = [parse_track("subtitle", each) for each in ("2", 2, "none", False, "./2", Path("2"))]
    assert found == [2, 2, 0, 0, Path("2"), Path("2")]
