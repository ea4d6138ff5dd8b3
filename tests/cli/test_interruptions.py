"""What happens around an export while it runs: signals, and changes to its source."""

import functools
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from movies import picture, write_exr

import hdrplay
from hdrplay.writers.pack import pack

# Sends itself a signal from inside an operator, once the video's temporary file is there.
SIGNALLING = """
import os, pathlib
def curve(luminance):
    if list(pathlib.Path().glob(".*.part")):
        os.kill(os.getpid(), {number})
    return luminance
"""


def export_with_signal(number, *launcher):
    Path("curve.py").write_text(SIGNALLING.format(number=int(number)))
    words = ["-m", "hdrplay", "export", "shot", "-o", "a.mkv", "--operator", "curve.py:curve"]
    # The tests may be under nohup.
    heeding = functools.partial(signal.signal, signal.SIGHUP, signal.SIG_DFL)
    command = [*launcher, sys.executable, *words]
    return subprocess.run(command, capture_output=True, preexec_fn=heeding).returncode


@pytest.mark.usefixtures("run")
def test_a_closed_terminal_leaves_nothing_but_spares_a_run_under_nohup():
    assert export_with_signal(signal.SIGHUP) == 130
    assert not [*Path().glob(".*.part"), *Path().glob("*.mkv")]
    assert export_with_signal(signal.SIGHUP, "nohup") == 0


@pytest.mark.parametrize("line", ["export shot -o f.##.png", "pack shot -o a.hdrm"])
def test_the_next_run_clears_what_a_kill_left(run, line):
    export_with_signal(signal.SIGKILL)
    assert list(Path().glob(".*.part"))
    assert run(*line.split()).status == 0
    assert not list(Path().glob(".*.part"))


@pytest.mark.parametrize("line", ["export shot -o f.##.png", "info shot --per-frame"])
def test_an_unreadable_frame_that_adaptation_needs_is_named_once(run, line):
    Path("shot/shot.0003.exr").write_bytes(b"")
    outcome = run(*line.split(), "--frames", "4-6", "--adapt", "kang")
    assert outcome.status == 0
    assert outcome.err.count("adaptation goes without frame 3,") == 1


def test_an_unreadable_frame_that_changes_nothing_is_not_named(run):
    Path("shot/shot.0008.exr").write_bytes(b"")
    outcome = run("export", "shot", "-o", "f.##.png", "--frames", "1-2", "--adapt", "kang")
    assert (outcome.status, outcome.err.count("\n")) == (0, 1)


@pytest.mark.usefixtures("run")
@pytest.mark.parametrize(
    ("number", "is_named"), [(3, True), (4, True), (5, True), (6, True), (8, False), (9, False)]
)
def test_a_frame_that_changes_during_an_export_is_named(caplog, number, is_named):
    Path("shot/shot.0005.exr").unlink()
    frames = hdrplay.render("shot", frames=(4, 6), adapt="kang")
    next(frames)
    write_exr(Path("new.exr"), picture(seed=9))
    Path("new.exr").replace(f"shot/shot.{number:04}.exr")
    list(frames)
    assert ("changed on disk" in caplog.text) == is_named
    assert (f"frame {number} changed" in caplog.text) == is_named


def test_a_video_that_changes_during_packing_is_named(run, caplog):
    run("export", "shot", "-o", "a.mkv")

    def grow():
        with Path("a.mkv").open("ab") as file:
            file.write(b"\0")

    with hdrplay.open("a.mkv") as clip:
        pack(clip, range(8), Path("a.hdrm"), progress=grow)
    assert "a.mkv: it changed on disk" in caplog.text
