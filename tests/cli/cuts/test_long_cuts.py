"""Cuts of more videos than a process can keep decoders or files for."""

import shutil
import subprocess
import sys

import numpy as np
import opentimelineio as otio
import pytest
from videos import pattern

import hdrplay
from hdrplay.sources.video.decoding import resting


@pytest.fixture
def videos(ffmpeg, tmp_path):
    ffmpeg(*pattern(3, "32x32", 24), first := tmp_path / "first.mp4")
    return [shutil.copy(first, tmp_path / f"{number}a.mp4") for number in range(30)]


def decoding(cut):
    pools = (each.clip._open.pool for each in cut.segments)
    return sum(any(slot.decoder for slot in pool._slots) for pool in pools)


@pytest.mark.parametrize(("idle", "kept"), [(0, 3), (3600, 30)])
def test_shots_that_lie_unread_give_up_their_decoders(videos, monkeypatch, idle, kept):
    monkeypatch.setattr(resting, "_KEPT", 2)
    monkeypatch.setattr(resting, "_IDLE", idle)
    with hdrplay.open(videos[0]) as clip:
        alone = [frame.rgb() for frame in clip]
    with hdrplay.open(videos, cut=True) as cut:
        assert decoding(cut) <= 3
        for own in 0, 2, 1:
            for index in range(own, len(cut), 3):
                np.testing.assert_array_equal(cut[index].rgb(), alone[own])
        assert decoding(cut) == kept


@pytest.mark.skipif(sys.platform == "win32", reason="it has no ulimit")
def test_the_limit_on_open_files_is_raised_or_explained(videos, tmp_path):
    def info(limit, *words):
        shell = "sh", "-c", f'ulimit {limit} 24 && exec "$@"', "sh"
        command = [*shell, sys.executable, "-m", "hdrplay", "info", *words]
        return subprocess.run(command, capture_output=True, text=True, check=False, timeout=300)

    assert "cut of 30 shots" in info("-Sn", "--cut", *videos).stdout
    trim = otio.opentime.TimeRange(*(otio.opentime.RationalTime(at, 24) for at in (0, 3)))
    clips = [otio.schema.Clip("", otio.schema.ExternalReference(str(v)), trim) for v in videos]
    otio.schema.Track(children=clips).to_json_file(str(edit := tmp_path / "edit.otio"))
    for words in (("--cut", *videos), (edit,)):  # A timeline must not take them for lost.
        refused = info("-n", *words)
        assert refused.returncode == 1
        assert refused.stderr.endswith("open at once; raise ulimit -n, or split it\n")
