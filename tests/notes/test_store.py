"""The file of notes: its version, damage, disks that fail, and several writers."""

import errno
import json
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from hdrplay import Error
from hdrplay.base import notices
from hdrplay.notes.note import Note
from hdrplay.notes.store import Store
from hdrplay.playback.session.notebook import Notebook

STORED = Path(__file__).parents[1] / "stored" / "notes-1.jsonl"


def read(path):
    store = Store(path)
    store.refresh()
    return store


def texts(path):
    return [each.text for each in read(path).notes()]


def write(store, *notes):
    for note in notes:
        store.add(Note("shot", 1, note) if isinstance(note, str) else note)
    store.save()


def test_version_1_opens_whole():
    store = read(STORED)
    assert [(n.source, n.frame, n.text, n.pin, n.time, n.author) for n in store.notes()] == [
        ("/show/edit/reel1.mov", 48, "Banding", None, 2.0, "comp"),
        (
            "/show/sh010/v002/sh010.#.exr", 1003, "Too dark:\nlift the key ⅓ stop 😀",
            (0.25, 0.5), None, "lighting",
        ),
    ]  # fmt: skip
    assert not store.file.problem


def test_a_file_cut_off_anywhere_keeps_its_whole_lines_and_takes_more(tmp_path):
    lines = [Note("shot", at, f"é{at}").line() for at in range(2)]
    data, path = b"".join(lines), tmp_path / "notes.jsonl"
    for end in [*range(0, len(data), 9), len(lines[0]) - 1, len(lines[0]), len(data) - 1]:
        path.write_bytes(data[:end])
        write(Store(path), Note("shot", 9, "new"))
        whole = (end >= len(lines[0]) - 1) + (end >= len(data) - 1)
        assert texts(path) == [*["é0", "é1"][:whole], "new"]
        assert path.read_bytes().startswith(data[:end])


def test_damaged_lines_are_counted_and_the_rest_is_read(tmp_path):
    good = json.loads(Note("shot", 1, "good").line())
    changes = [{"frame": "1"}, {"pin": [2, 0]}, {"pin": [0]}, {"text": 3}, {"time": float("nan")}]
    bad = [json.dumps(good | each | {"id": "x"}).encode() for each in changes]
    path = tmp_path / "notes.jsonl"
    path.write_bytes(b"\r\n".join([b"\0\xff", b"[" * 9999, *bad, json.dumps(good).encode()]))
    assert texts(path) == ["good"]
    assert "7 damaged lines" in read(path).file.problem


@pytest.mark.parametrize(
    ("data", "complaint", "kept"),
    [
        (STORED.read_bytes().replace(b'notes": 1', b'notes": 2'), "newer hdrplay", 2),
        (b'{\n  "hdrplay_notes": 3\n}\n', "not a file of notes", 0),
        (b"v/1\x01 a frame", "not a file of notes", 0),
    ],
    ids=["newer", "another form", "foreign"],
)
def test_a_newer_or_foreign_file_is_left_alone_and_no_note_is_lost(tmp_path, data, complaint, kept):
    (path := tmp_path / "notes.jsonl").write_bytes(data)
    with pytest.raises(Error, match=f"notes.jsonl: .*{complaint}.*kept in"):
        write(Store(path), "mine")
    assert path.read_bytes() == data
    assert texts(path)[0] == "mine"
    assert len(texts(path)) == kept + 1


def test_notes_wait_in_the_data_folder_until_their_file_can_be_written(tmp_path, private_folders):
    (tmp_path / "disk").touch()
    path = tmp_path / "disk" / "notes.jsonl"
    with pytest.raises(Error, match="cannot write it"):
        write(Store(path), "mine")
    (tmp_path / "disk").unlink()
    Store(path).save()
    assert json.loads(path.read_text())["text"] == "mine"
    assert not list(private_folders.rglob("*.jsonl"))


def test_a_write_that_fills_the_disk_leaves_no_torn_line(tmp_path):
    pytest.importorskip("resource")
    write(Store(path := tmp_path / "notes.jsonl"), "first")
    before = path.read_bytes()
    code = f"""
import pathlib, resource
from hdrplay.notes.store import Note, Store
store = Store(pathlib.Path({str(path)!r}))
store.add(Note("shot", 2, "second"))
resource.setrlimit(resource.RLIMIT_FSIZE, ({len(before) + 40},) * 2)
store.save()
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "cannot write it: file too large" in done.stderr
    assert path.read_bytes() == before
    assert texts(path) == ["first", "second"]


def test_what_no_disk_takes_is_told_at_the_end(tmp_path, private_folders):
    for blocked in (tmp_path / "disk", private_folders / "data"):
        blocked.touch()
    told, woken = [], threading.Event()
    notebook = Notebook(tmp_path / "disk" / "notes.jsonl", woken.set)
    with notices.listening(lambda notice: told.append(notice.text)):
        notebook.save(Note("shot", 7, "precious"))
        assert woken.wait(60)
        assert "only while the player is open" in notebook.problem
        notebook.close()
    assert told[-1] == "shot: this note on frame 7 is not saved; copy it: precious"


def test_writers_at_once_lose_nothing(tmp_path):
    path = tmp_path / "notes.jsonl"

    def work(name):
        store = Store(path)
        for count in range(10):
            write(store, f"{name}{count}")

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(work, "abc"))
    assert sorted(texts(path)) == [f"{name}{count}" for name in "abc" for count in range(10)]
    assert len(path.read_bytes().splitlines()) == 30


def test_changes_to_one_note_by_two_players_are_both_kept(tmp_path):
    path, note = tmp_path / "notes.jsonl", Note("shot", 1, "first")
    one, other = Store(path), Store(path)
    write(one, note, note.revised("one's", None))
    write(other, note.revised("", None), note.revised("other's", None))
    assert sorted(texts(path)) == ["one's", "other's"]


def test_a_file_that_could_not_be_read_is_tried_again(monkeypatch):
    def unreadable(*_):
        raise OSError(errno.EIO, "Input/output error")

    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", unreadable)
        store = read(STORED)
    assert "cannot read it" in store.file.problem
    store.refresh()
    assert [each.text for each in store.notes()] == texts(STORED) != []


def test_a_time_that_no_float_holds_is_damage(tmp_path):
    (path := tmp_path / "notes.jsonl").write_bytes(Note("a", 1, "b", time=10**400).line())
    assert read(path).file.contents.damaged == 1
