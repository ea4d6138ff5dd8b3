"""Matroska's editions and ordered chapters."""

import pytest
from matroska import chapter, edition, with_editions

import hdrplay


@pytest.mark.parametrize("at_end", [False, True])
def test_only_the_default_editions_shown_chapters_are_listed(ffmpeg, tmp_path, caplog, at_end):
    other = edition(chapter(0, 0.4, "Cut"), chapter(1.6, 2, "End"), ordered=1)
    chosen = edition(
        chapter(0, 0.4, "Début"),
        chapter(0.4, 0.8, "Hidden", hidden=1),
        chapter(0.8, 1.2, "Off", enabled=0),
        chapter(1.2, 2, ""),
        default=1,
    )
    path = with_editions(ffmpeg, tmp_path / "a.mkv", other, chosen, at_end=at_end)
    with hdrplay.open(path) as clip:
        assert len(clip) == 50
        assert clip.chapters() == [(0, "Début"), (30, "Chapter 2")]
    assert not caplog.text


@pytest.mark.parametrize(
    ("chapters", "asked"),
    [
        ([chapter(0, 1, "A"), chapter(1, 2, "B", hidden=1)], None),
        ([chapter(0, 0.4, "A"), chapter(1.6, 2, "B")], "0 to 0.4 s, 1.6 to 2 s"),
        ([chapter(1, 2, "A"), chapter(0, 1, "B")], "1 to 2 s, 0 to 1 s"),
        ([chapter(0, 1, "A"), chapter(1, 2, "B", enabled=0)], "0 to 1 s"),
        (
            [chapter(0, 9, "A", link=b"x" * 16), chapter(0, 2, "B")],
            "0 to 2 s, 1 part from other files",
        ),
    ],
)
def test_an_order_that_is_not_the_stored_one_gets_a_notice(
    ffmpeg, tmp_path, caplog, chapters, asked
):
    hdrplay.open(with_editions(ffmpeg, tmp_path / "a.mkv", edition(*chapters, ordered=1))).close()
    assert f"its ordered chapters ask for {asked}, but" in caplog.text if asked else not caplog.text
