import pytest
from movies import picture, write_sequence

from hdrplay.base.errors import Error
from hdrplay.playback.session.placeholder import awaiting


@pytest.mark.parametrize(
    ("name", "is_awaited"),
    [
        ("empty", True),
        ("empty/a.####.exr", True),
        ("later", True),
        ("later/a.####.exr", True),
        ("shot_v3", True),
        ("shto_v2/", True),
        ("shto_v2", False),
        ("later.exr", False),
        ("shot_v2/other.####.exr", False),
        ("", False),
    ],
)
def test_a_coming_folder_is_told_from_a_mistake(tmp_path, monkeypatch, name, is_awaited):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "empty").mkdir()
    write_sequence(tmp_path / "shot_v2", [picture()])
    assert (awaiting(name, Error()) is not None) == is_awaited
