"""`hdrplay notes`, and notes that come from --control."""

import base64
import csv
import io
import json
import re
import shutil
from html.parser import HTMLParser

import numpy as np
import pytest
from controlled import Controlled
from movies import write_exr, write_sequence
from PIL import Image

import hdrplay
from hdrplay.cli.main import main
from hdrplay.model.input_options import InputOptions
from hdrplay.notes import places
from hdrplay.notes.store import Stores
from hdrplay.sources import open_one

MARKUP = '<script>alert("x")</script> &amp; </p>\n\x1b[31m日本 😀'


def flat(level):
    return np.full((20, 40, 3), level, np.float32)


@pytest.fixture
def run(capfd, tmp_path, monkeypatch):
    """In a folder with the shots a/, of frames 1001 to 1004, and b/, of 11 to 13."""
    monkeypatch.chdir(tmp_path)
    write_sequence(tmp_path / "a", [flat(0.1 * each) for each in (1, 2, 3, 4)], first=1001)
    write_sequence(tmp_path / "b", [flat(0.5)] * 3, first=11)

    def command(*words, status=0):
        assert main(["notes", *map(str, words)]) == status
        return capfd.readouterr()

    return command


def note(names, index, text, pin=None, **options):
    with open_one(names.split(), InputOptions(**options)) as clip:
        made = places.new_note(clip, index, text, pin)
    store = Stores(None).of(made.source)
    store.add(made)
    store.save()


def listed(run, *words, fields=("frame", "text")):
    return [tuple(map(each.get, fields)) for each in json.loads(run(*words, "--json").out)["notes"]]


def test_a_source_has_its_notes_however_it_is_named(run, tmp_path):
    (tmp_path / "a").rename("all")
    (tmp_path / "a").mkdir()
    shutil.copy("all/shot.1002.exr", "a")
    note("a", 0, "made when it had one frame")
    shutil.copytree("all", "a", dirs_exist_ok=True)
    (tmp_path / "latest").symlink_to("a")
    names = (
        "a",
        "a/shot.####.exr",
        "b/../a/shot.%d.exr",
        "a/shot.1004.exr",
        "latest",
        tmp_path / "a",
    )
    for name in names:
        assert listed(run, name) == [(1002, "made when it had one frame")]
    assert listed(run, "all") == listed(run, "b") == []
    assert len(list((tmp_path / "a").iterdir())) == 4


def test_in_a_cut_a_note_is_on_its_shots_own_frame(run):
    note("a b", 5, "from the cut", cut=True)
    note("a", 3, "from the shot")
    assert listed(run, "b") == [(12, "from the cut")]
    fields = "shot", "frame", "cut_frame"
    assert listed(run, "b", "a", "b", "--cut", fields=fields) == [
        ("b/shot", 12, 1),
        ("a/shot", 1004, 6),
    ]
    assert listed(run, "a", "b", "--cut", "--frames=4-6") == [(12, "from the cut")]


def test_a_videos_note_keeps_its_frame_at_any_rate(run, ffmpeg):
    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=64x36:rate=24000/1001:d=0.5", "film.mkv")
    note("film.mkv", 7, "here")
    assert listed(run, "film.mkv") == listed(run, "film.mkv", "--fps=50") == [(7, "here")]


def test_a_pin_is_in_the_whole_picture_whatever_the_crop(run, tmp_path):
    note("a", 0, "in the crop", (0.2, 0.75), crop=1.0)  # which keeps columns 10 to 30 of 40
    note("a", 0, "left of it", (0.1, 0.5))
    assert sorted(listed(run, "a", fields="xy")) == [(0.1, 0.5), (0.35, 0.75)]
    run("a", "--crop=1:1", "--backend=cpu", "-o", "a.html")
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert re.findall(r"left: ([\d.]+)%; top: ([\d.]+)%", page) == [("20.00", "75.00")]
    assert page.count("pinned outside the crop") == 1


class Parsed(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def test_the_page_has_each_frames_own_picture_and_text_stays_text(run, tmp_path):
    write_exr(tmp_path / "a" / "shot.1005.exr", flat(1))
    for index in (0, 1, 3, 4):
        note("a", index, MARKUP)
    (tmp_path / "a" / "shot.1002.exr").write_bytes(b"damaged")
    (tmp_path / "a" / "shot.1005.exr").unlink()
    plain = "--operator=linear", "--transfer=linear", "--backend=cpu"
    assert "have no picture" in run("a", *plain, "-o", "a.html").err
    page = Parsed((tmp_path / "a.html").read_text(encoding="utf-8"))
    assert "script" not in page.tags
    assert page.text.count(MARKUP.replace("\x1b", r"\x1b")) == 4
    assert re.search("(?s)cannot be read.*Frame 1002.*is not in the source.*Frame 1005", page.text)
    jpegs = (base64.b64decode(each.removeprefix("data:image/jpeg;base64,")) for each in page.links)
    levels = [np.mean(Image.open(io.BytesIO(each))) for each in jpegs]
    assert levels == pytest.approx([25.5, 102], abs=1.5)
    assert "\x1b" not in run("a").out


def test_csv_has_no_formula(run, tmp_path):
    write_sequence(tmp_path / "=c", [flat(1)] * 2, first=-2)
    typed = ["=1+1", "+⅓ stop", "-2", "@all", 'a, "b"\n=c']
    for text in typed:
        note("=c", 0, text)
    run("=c", "a", "--cut", "-o", "c.csv")
    with (tmp_path / "c.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert {row["text"] for row in rows} == {"'=1+1", "'+⅓ stop", "'-2", "'@all", typed[-1]}
    assert {(row["shot"], row["frame"]) for row in rows} == {("'=c/shot", "-2")}


def test_markers_are_read_back_by_the_library_and_keep_a_timelines_trims(run):
    otio = pytest.importorskip("opentimelineio")
    note("a", 0, "trimmed off")
    note("b", 1, MARKUP, (0.5, 0.25))
    run("a", "b", "--cut", "-o", "cut.otio")
    timeline = otio.adapters.read_from_file("cut.otio")
    time, span = otio.opentime.RationalTime, otio.opentime.TimeRange
    timeline.tracks[0][0].source_range = span(time(1003, 24), time(2, 24))
    timeline.tracks[0].insert(1, otio.schema.Gap(source_range=span(time(0, 24), time(5, 24))))
    otio.adapters.write_to_file(timeline, "edit.otio")
    assert listed(run, "edit.otio", fields=("frame", "cut_frame")) == [(1001, None), (12, 8)]
    run("edit.otio", "-o", "marked.otio")
    track = otio.adapters.read_from_file("marked.otio").tracks[0]
    assert [each.duration().value for each in track] == [2, 5, 3]
    (marker,) = track[2].markers
    assert (marker.name, list(marker.metadata["hdrplay"]["pin"])) == (MARKUP, [0.5, 0.25])
    assert track[2].transformed_time(marker.marked_range.start_time, track) == time(8, 24)
    assert hdrplay.open("marked.otio")[0].rgb()[0, 0, 0] == pytest.approx(0.3)


def test_mistakes_get_one_line_and_replace_nothing(run, tmp_path):
    (tmp_path / "old.csv").write_text("mine")
    mistakes = {
        "-o a.pdf": "use .html, .csv or .otio",
        "-o old.csv": "exists already",
        "--notes absent.jsonl": "no such file",
        "--notes old.csv": "not a file of notes",
        "--notes old.csv -o old.csv --overwrite": "it is a source",
    }
    for words, complaint in mistakes.items():
        (line,) = run("a", *words.split(), status=2 if "pdf" in words else 1).err.splitlines()
        assert complaint in line
    assert (tmp_path / "old.csv").read_text() == "mine"


def test_two_players_see_each_others_notes_and_an_answered_note_survives_a_kill(run, tmp_path):
    words = "a", "--paused", "--headless", "--notes=n.jsonl"
    with Controlled(tmp_path, *words) as one, Controlled(tmp_path, *words) as other:
        one.ask(seek=1003, note="one's")
        assert other.ask(action="note_next")["frame"] == 1003
        other.ask(seek=1002, note="other's")
        one.until(lambda: one.ask(action="note_previous")["frame"] == 1002)
        one.ask(action="note_delete")
        one.ask(action="note_restore")
        assert "empty" in one.send(b'{"note": " "}')["error"]
        one.ask(seek=1004, note=MARKUP)
    wanted = [(1002, "other's"), (1003, "one's"), (1004, MARKUP)]
    assert listed(run, "a", "--notes=n.jsonl") == wanted
    assert listed(run, "a") == []
