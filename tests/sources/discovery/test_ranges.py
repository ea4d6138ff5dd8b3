"""Patterns that name their frames, as RV's do."""

import pytest
from movies import picture, write_exr

from hdrplay import sources
from hdrplay.base.errors import Error


@pytest.mark.parametrize(
    ("name", "numbers"),
    [
        ("sh010_v2.1002-1004#.exr", [1002, 1003, 1004]),
        ("sh010_v2.1001-1006x2@@@@.exr", [1001, 1003, 1005]),
        ("sh010_v2.1001,1004-1005%04d.exr", [1001, 1004, 1005]),
        ("sh010_v2.1003#.exr", [1003]),
        ("sh010_v2.-2-1001#.exr", [-2, 1001]),
        ("sh010_v2.100#.exr", [1, 2, 3, 4, 5, 6]),
        ("sh010_v2.2001-2006#.exr", None),
    ],
)
def test_only_the_frames_named_are_taken(tmp_path, name, numbers):
    for number in (-2, *range(1001, 1007)):
        write_exr(tmp_path / f"sh010_v2.{number:04}.exr", picture(size=(2, 2)))
    if numbers is None:
        with pytest.raises(Error, match="no file fits"):
            sources.find([tmp_path / name], whole_sequence=True)
        return
    (source,) = sources.find([tmp_path / name], whole_sequence=True)
    assert list(source.group.numbers) == numbers
    (again,) = sources.find(source.arguments, whole_sequence=False)
    assert again.group.names == source.group.names
