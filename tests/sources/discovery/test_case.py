import ntpath
import os
import posixpath

import pytest

from hdrplay.sources.discovery import patterns


@pytest.mark.parametrize(("rules", "count"), [(ntpath, 2), (posixpath, 1)])
def test_case_matters_in_a_pattern_only_where_it_does_in_a_name(monkeypatch, rules, count):
    names = ["Shot.0001.EXR", "shot.0002.exr"]
    monkeypatch.setattr(os.path, "normcase", rules.normcase)
    assert len(patterns.placeholders("shot.####.exr")[0].numbers_in(names)) == count
    assert len(patterns.matching("shot.*.exr", names)) == count
