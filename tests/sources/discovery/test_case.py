import ntpath
import os
import posixpath

import pytest
from movies import picture, write_sequence

from hdrplay import sources
from hdrplay.sources.discovery import patterns
from hdrplay.sources.discovery.listing import Listing


@pytest.mark.parametrize(("rules", "count"), [(ntpath, 2), (posixpath, 1)])
def test_case_matters_in_a_pattern_only_where_it_does_in_a_name(monkeypatch, rules, count):
    names = ["Shot.0001.EXR", "shot.0002.exr"]
    monkeypatch.setattr(os.path, "normcase", rules.normcase)
    assert len(patterns.placeholders("shot.####.exr")[0].numbers_in(names)) == count
    assert len(patterns.matching("shot.*.exr", names)) == count


def test_a_numbered_file_typed_in_another_case_opens_its_sequence(monkeypatch, tmp_path):
    write_sequence(tmp_path, [picture()] * 3)
    # A link lets the name exist as typed, as it would on Windows, which does not list it.
    (tmp_path / "SHOT.0002.exr").hardlink_to(tmp_path / "shot.0002.exr")
    names = tuple(f"shot.{number:04}.exr" for number in (1, 2, 3))
    monkeypatch.setattr(Listing, "of", lambda folder: Listing(folder, names, None))
    monkeypatch.setattr(os.path, "normcase", ntpath.normcase)
    (source,) = sources.find([tmp_path / "SHOT.0002.exr"], whole_sequence=True)
    assert (source.group.names, source.start) == (names, "shot.0002.exr")
