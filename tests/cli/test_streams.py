"""Standard streams that are closed, full, or a terminal."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from hdrplay.cli import terminal

pytestmark = pytest.mark.usefixtures("run")


def with_streams(line):
    """`line` is for a shell, and follows `hdrplay`."""
    buffered = {name: os.environ[name] for name in os.environ if name != "PYTHONUNBUFFERED"}
    command = ["sh", "-c", f'"$0" -m hdrplay {line}', sys.executable]
    return subprocess.run(command, env=buffered, capture_output=True, text=True, timeout=300)


@pytest.mark.parametrize("streams", ["2>&-", "<&- >&- 2>&-", "2>/dev/full"])
def test_an_export_needs_no_stream(streams):
    assert with_streams(f"export shot -o a.#.png --backend cpu {streams}").returncode == 0
    assert len(list(Path().glob("a.*.png"))) == 8


def test_notices_never_join_the_results():
    Path("shot/shot.0003.exr").unlink()
    assert json.loads(with_streams("info shot --json 2>&-").stdout)
    failed = with_streams("info absent.exr --json 2>&-")
    assert (failed.returncode, failed.stdout) == (1, "")


@pytest.mark.parametrize(
    "line", ["keys >&-", "--help >&-", "shot --headless --control --backend cpu <&- >&-"]
)
def test_a_closed_stream_is_the_null_device(line):
    done = with_streams(line)
    assert (done.returncode, "Traceback" in done.stderr) == (0, False)


def test_results_that_do_not_fit_get_one_line():
    done = with_streams("completion bash >/dev/full")
    assert (done.returncode, done.stderr) == (1, "hdrplay: no space left on device\n")


def test_a_name_in_the_progress_bar_cannot_steer_the_terminal(capfd, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    with terminal.progress_bar("1/2 a\x1b]0;b\x9c\udce9.mkv", 1) as advance:
        advance()
    assert r"a\x1b]0;b\x9c\udce9.mkv" in capfd.readouterr().err
