import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from hdrplay.base import files, partial_files
from hdrplay.base.errors import Error


def test_a_name_is_taken_however_it_is_spelt(tmp_path):
    (tmp_path / "a").touch()
    with pytest.raises(Error, match="exists already"):
        files.refuse_existing(tmp_path / "new/../a", overwrite=False)


@pytest.mark.parametrize(
    ("number", "remedy"),
    [
        (errno.EACCES, "that you may write to"),
        (errno.EROFS, "that you may write to"),
        (errno.ENOSPC, "free some space"),
        (errno.EIO, "check the disk"),
    ],
)
def test_the_remedy_fits_the_cause(tmp_path, number, remedy):
    with pytest.raises(Error, match=remedy), files.writing(tmp_path / "a"):
        raise OSError(number, os.strerror(number))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("name", "remedy"), [("x" * 300, "another name"), ("a/b", "in the way")])
def test_an_impossible_name_is_refused_before_any_work(tmp_path, name, remedy):
    (tmp_path / "a").touch()
    with pytest.raises(Error, match=remedy):
        files.refuse_existing(tmp_path / name, overwrite=True)


def test_a_finished_file_is_kept_when_the_old_one_is_locked(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    (tmp_path / "a.mp4").write_bytes(b"old")
    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(Error, match=r"open in another program.*saved as .*a \(2\).mp4"):
        files.write_bytes(tmp_path / "a.mp4", b"new", overwrite=True)
    kept = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    assert kept == {"a.mp4": b"old", "a (2).mp4": b"new"}


def test_a_finished_file_is_kept_when_its_name_was_taken_meanwhile(tmp_path):
    def write():
        with files.writing(tmp_path / "a") as temporary:
            temporary.write_bytes(b"ours")
            (tmp_path / "a").write_bytes(b"theirs")

    with pytest.raises(Error, match="saved as"):
        write()
    kept = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    assert kept == {"a": b"theirs", "a (2)": b"ours"}


def test_only_abandoned_partial_files_are_removed(tmp_path):
    code = "from hdrplay.base.partial_files import new_name; print(new_name(), new_name())"
    dead, salvaged = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    remote, stale = (f".hdrplay-00000000-999999999-{digit * 12}.part" for digit in "12")
    suspended, unowned = partial_files.new_name(), f".hdrplay-{'3' * 12}.part"
    for name in (dead, salvaged, remote, stale, suspended, unowned, "film.part"):
        (tmp_path / name).touch()
    for name in (stale, suspended, unowned, "film.part"):
        os.utime(tmp_path / name, (0, 0))
    partial_files.remove_abandoned(tmp_path, lambda: [tmp_path / salvaged])
    assert {path.name for path in tmp_path.iterdir()} == {salvaged, remote, suspended, "film.part"}
