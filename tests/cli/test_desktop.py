"""`hdrplay desktop`, in a data folder of the test's own."""

import os
import subprocess
import sys
from xml.etree import ElementTree

import pytest


@pytest.fixture
def home(tmp_path, monkeypatch):
    for name in ("DATA_HOME", "DATA_DIRS", "CONFIG_HOME", "CONFIG_DIRS"):
        monkeypatch.setenv(f"XDG_{name}", str(tmp_path / name))
    return tmp_path / "DATA_HOME"


def files_in(folder):
    return {path.name for path in folder.rglob("*") if path.is_file()}


def test_it_installs_a_valid_entry_and_removes_only_that(run, home, program, monkeypatch):
    monkeypatch.setattr(sys, "executable", '/opt/my "100%" $films/python')
    (home / "applications").mkdir(parents=True)
    (home / "applications/other.txt").touch()
    assert run("desktop", "install").status == 0
    entry = home / "applications/hdrplay.desktop"
    checked = subprocess.run([program("desktop-file-validate"), entry], capture_output=True)
    assert (checked.returncode, checked.stdout) == (0, b"")
    assert r'Exec="/opt/my \\"100%%\\" \\$films/python" ' in entry.read_text()
    assert "video/mp4=hdrplay.desktop;" in entry.with_name("mimeinfo.cache").read_text()
    assert ElementTree.parse(next(home.rglob("hdrplay.svg"))).getroot().tag.endswith("svg")
    assert run("desktop", "remove").status == 0
    assert files_in(home) == {"other.txt"}


def test_the_default_player_stays(run, home, program):
    system = home.with_name("DATA_DIRS") / "applications"
    system.mkdir(parents=True)
    lines = "Type=Application", "Name=Old", "Exec=true %U", "MimeType=video/mp4;"
    (system / "old.desktop").write_text("\n".join(["[Desktop Entry]", *lines]))
    subprocess.run([program("update-desktop-database"), system], check=True)
    for _ in range(2):
        assert run("desktop", "install").status == 0
        default, *others = subprocess.check_output(
            [program("gio"), "mime", "video/mp4"]
        ).splitlines()
        assert default.endswith(b"old.desktop")
        assert b"\thdrplay.desktop" in others
    run("desktop", "remove")
    assert not files_in(home)


def test_an_entry_of_the_users_own_is_left(run, home):
    entry = home / "applications/hdrplay.desktop"
    entry.parent.mkdir(parents=True)
    entry.write_text("mine")
    assert "did not write it" in run("desktop", "install").err
    assert "left" in run("desktop", "remove").out
    assert (entry.read_text(), files_in(home)) == ("mine", {entry.name})


def test_a_folder_of_that_name_still_plays(run, home):
    assert "install" in run("desktop", "instal").err
    os.rename("shot", "desktop")  # noqa: PTH104
    assert "8 frames shown" in run("desktop", "--headless", "--once", "--untimed").err
    assert run("desktop", "remove").out == "it is not installed\n"
