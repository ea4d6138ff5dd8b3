import errno
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import imageio.v3 as imageio
import pytest

from hdrplay.cli.commands import parser_for

without_display = pytest.mark.skipif(sys.platform != "linux", reason="it needs to hide the display")


def report_of(run, *words):
    outcome = run(*words, "--headless", "--once", "--report", "report.json")
    assert outcome.status == 0, outcome.err
    return json.loads(Path("report.json").read_text())


def run_blind(folder, *words):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    command = [sys.executable, "-m", "hdrplay", *words]
    environment["TMPDIR"] = str(folder)
    return subprocess.run(command, env=environment, cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize("backend", ["gl", "cpu"])
def test_the_report_says_what_played(run, backend):
    report = report_of(run, "shot", "--untimed", "--backend", backend, "--bias", "0.7")
    assert (report["frames_shown"], report["frames_dropped"], report["frame"]) == (8, 0, 8)
    assert report["fps"] == pytest.approx(7 / report["seconds"])
    assert report["backend"] == backend
    assert (report["look"]["operator"], report["look"]["bias"]) == ("drago", 0.7)


def test_a_report_replaces_an_earlier_one(run):
    assert [report_of(run, "shot", "--frames", last)["frame"] for last in "23"] == [2, 3]


def test_against_the_clock_each_frame_is_shown_or_counted_as_dropped(run):
    report = report_of(run, "shot", "--fps", "2000", "--frames", "2-7")
    assert (report["frames_shown"] + report["frames_dropped"], report["frame"]) == (6, 7)


@pytest.mark.parametrize(("flags", "shown"), [((), 4), (("--single",), 1)])
def test_one_numbered_file_opens_its_sequence_there(run, flags, shown):
    assert report_of(run, "shot/shot.0005.exr", "--untimed", *flags)["frames_shown"] == shown


@without_display
def test_with_no_display_the_demo_plays_off_screen_and_leaves_a_contact_sheet(tmp_path):
    done = run_blind(tmp_path, "--frames", "1-12")
    assert done.returncode == 0, done.stderr
    assert "no display" in done.stderr
    assert re.search(r"at [\d.]+ fps", done.stdout)
    sheet = Path(done.stdout.split("contact sheet: ")[1].strip())
    assert imageio.imread(sheet).std() > 10


@without_display
def test_with_no_display_a_users_source_gets_the_ways_out(run, tmp_path):
    done = run_blind(tmp_path, "shot")
    assert done.returncode == 1
    assert "export" in done.stderr
    assert "--headless" in done.stderr


def test_a_playlist_goes_on_past_a_bad_source_but_ends_with_its_status(run):
    Path("tail.exr").write_bytes(b"v/1\x01")
    outcome = run("shot", "tail.exr", "--headless", "--once", "--untimed", "--report", "r.json")
    assert outcome.status == 1
    assert "tail.exr" in outcome.err
    assert json.loads(Path("r.json").read_text())["frames_shown"] == 8


def test_a_report_that_could_not_be_written_is_refused_before_playing(run, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(Path, "touch", refuse)
    outcome = run("shot", "--headless", "--once", "--untimed", "--report", "new/report.json")
    assert outcome.status == 1
    assert "choose a folder that you may write to" in outcome.err
    assert "frames shown" not in outcome.err


@without_display
def test_the_report_can_go_to_standard_output(run, tmp_path):
    done = run_blind(tmp_path, "shot", "--headless", "--once", "--report", "/dev/stdout")
    assert json.loads(done.stdout)["frame"] == 8


def test_play_is_a_command_unless_a_path_has_that_name(run, tmp_path):
    assert report_of(run, "play", "shot", "--untimed")["frames_shown"] == 8
    (tmp_path / "shot").rename(tmp_path / "play")
    assert report_of(run, "play", "--untimed")["frames_shown"] == 8


@pytest.mark.parametrize(("words", "port"), [(["shot"], 14158), (["0", "shot"], 0), ([], 14158)])
def test_listen_takes_only_a_number_for_its_port(words, port):
    arguments = parser_for("play").read(["--listen", *words])
    assert (arguments.listen, arguments.sources) == (port, words[-1:])
