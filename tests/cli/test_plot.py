import errno
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from hdrplay.base.errors import Error
from hdrplay.cli import plot

ROWS = [
    plot.FrameRow(1001, 1.0, 0.1, 10.0, 1.0, 1, 0.18, 0.2),
    plot.FrameRow(1002),
    plot.FrameRow(1003, 8.0, 0.2, 90.0, 4.0, 2, 0.09, 0.05, cut=True),
]


def test_each_figure_is_drawn_at_its_frame_with_gaps_and_cuts():
    light, window, key = plot.draw("clip", "", ROWS).axes
    lines = {each.get_label(): each.get_ydata() for each in light.lines + window.lines + key.lines}
    ends = {"peak": (10, 90), "log-average": (1, 8), "adapted": (1, 4), "minimum": (0.1, 0.2)}
    ends |= {"window": (1, 2), "filtered": (0.18, 0.09), "each frame's own": (0.2, 0.05)}
    np.testing.assert_equal(lines, {name: [a, np.nan, b] for name, (a, b) in ends.items()})
    assert list(light.lines[0].get_xdata()) == [1001, 1002, 1003]
    assert [segment[0, 0] for segment in light.collections[0].get_segments()] == [1002.5]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("rows", [ROWS, ROWS[:1], ROWS[1:2]], ids=["clip", "still", "black"])
def test_it_writes_a_picture(tmp_path, rows):
    plot.save(
        plot.draw(r"shot_$\F$.exr", r"$\F$.py:curve", rows), tmp_path / "a.PNG", overwrite=False
    )
    with Image.open(tmp_path / "a.PNG") as picture:
        assert (picture.format, picture.width) == ("PNG", 1200)


def test_an_existing_file_is_replaced_only_when_asked(tmp_path):
    path = tmp_path / "a.svg"
    path.write_text("mine")
    with pytest.raises(Error, match="--overwrite"):
        plot.save(plot.draw("clip", "", ROWS), path, overwrite=False)
    assert path.read_text() == "mine"
    plot.save(plot.draw("clip", "", ROWS), path, overwrite=True)
    assert b"<svg" in path.read_bytes()


def test_an_unwritable_folder_is_refused_by_the_first_check(tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(Path, "touch", refuse)
    with pytest.raises(Error, match="choose a folder that you may write to"):
        plot.check(tmp_path / "new" / "a.png", overwrite=False)


def test_an_unknown_format_or_no_matplotlib_gets_a_way_out(tmp_path, monkeypatch):
    with pytest.raises(Error, match=r"a\.txt: .* use \.png"):
        plot.check(tmp_path / "a.txt", overwrite=False)
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(Error, match="pip install matplotlib"):
        plot.check(tmp_path / "a.png", overwrite=False)
    assert not list(tmp_path.iterdir())
