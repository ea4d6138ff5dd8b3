"""A video whose file changes while it is open."""

import contextlib
import gc
import os
import shutil

import av
import numpy as np
import pytest
from movies import Rig
from videos import RATE, beep, luma, lumas, onset, pattern

import hdrplay
from hdrplay.base.errors import FrameError
from hdrplay.sources.video.audio_track import AudioTrack
from hdrplay.sources.video.container.held import HeldPath, version_of
from hdrplay.sources.video.container.streams import open_container

SEEKS = (70, 3, 45, 20, 74, 0, 60, 31, 10)
H264 = "-c:v", "libx264", "-preset", "ultrafast", "-g", "5"


def versions(ffmpeg, folder, suffix, *arguments):
    old, new = folder / f"old{suffix}", folder / f"new{suffix}"
    ffmpeg(*pattern(75), *beep(1, 3), *arguments, old)
    ffmpeg(*pattern(75), *beep(2, 3), "-vf", "negate", *arguments, new)
    return old, new


def flat(ffmpeg, path, grey):
    ffmpeg("-f", "lavfi", "-i", f"color={grey}:s=64x48:d=0.2", "-pix_fmt", "yuv420p", path)
    return path


@pytest.mark.parametrize("how", ["moved over", "deleted", "relinked"])
@pytest.mark.parametrize("suffix", [".mp4", ".mkv", ".ts"])
def test_picture_and_sound_stay_the_version_that_was_opened(ffmpeg, tmp_path, suffix, how):
    old, new = versions(ffmpeg, tmp_path, suffix, *H264)
    wanted, name = lumas(ffmpeg, old), tmp_path / f"latest{suffix}"
    name.symlink_to(old)
    with hdrplay.open(name if how == "relinked" else old) as clip:
        if how == "moved over":
            new.replace(old)
        elif how == "deleted":
            old.unlink()
        else:
            name.unlink()
            name.symlink_to(new)
        for index in SEEKS:
            assert np.array_equal(luma(clip[index]), wanted[index])
        with contextlib.closing(AudioTrack(clip.audio_file(), 0)) as track:
            sound = np.concatenate(list(track.blocks(0, RATE, "mono")))
        assert onset(sound[:, 0]) == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("leaves", [None, b"no video"])
def test_its_name_may_go_at_the_moment_that_it_is_opened(ffmpeg, tmp_path, monkeypatch, leaves):
    old, _ = versions(ffmpeg, tmp_path, ".mkv", *H264)
    held, real_open = HeldPath.to(old, version_of(old)), av.open

    def open_too_late(source, **options):
        if isinstance(source, str):
            old.unlink()
            if leaves:
                old.write_bytes(leaves)
        return real_open(source, **options)

    monkeypatch.setattr(av, "open", open_too_late)
    with open_container(held) as container:
        assert len(list(container.decode(video=0))) == 75


def test_seeks_in_a_player_show_one_version(ffmpeg, tmp_path, caplog):
    old, new = versions(ffmpeg, tmp_path, ".mp4", *H264)
    wanted = lumas(ffmpeg, old)
    with Rig(hdrplay.open(old), {"adapt": "none"}, paused=True) as rig:
        new.replace(old)
        rig.until(lambda: "changed on disk" in caplog.text)
        for index in SEEKS:
            rig.transport.seek(index)
            rig.settle()
            assert np.array_equal(luma(rig.player.prefetcher.frames(index).a.frame), wanted[index])


def test_cached_statistics_stay_with_their_video(ffmpeg, tmp_path):
    old, new = (
        flat(ffmpeg, tmp_path / "a.y4m", "gray"),
        flat(ffmpeg, tmp_path / "b.y4m", "0x202020"),
    )
    os.utime(new, ns=(0, old.stat().st_mtime_ns))
    list(hdrplay.render(old, operator="reinhard"))
    shutil.copy2(new, old)
    copied, own = (list(hdrplay.render(each, operator="reinhard")) for each in (old, new))
    assert np.array_equal(copied, own)


def test_a_player_is_told_once_that_there_is_a_new_version(ffmpeg, tmp_path, caplog):
    old, new = flat(ffmpeg, tmp_path / "a.y4m", "gray"), flat(ffmpeg, tmp_path / "b.y4m", "white")
    with hdrplay.open(old) as clip:
        old.chmod(0o600)
        assert clip.relisted() is None
        assert not caplog.messages
        new.replace(old)
        assert clip.relisted() is clip.relisted() is None
    (notice,) = caplog.messages
    assert "a.y4m: it changed on disk, and the version that was opened plays on" in notice


def test_a_copy_of_the_same_size_and_time_is_another_video(ffmpeg, tmp_path):
    old, new = flat(ffmpeg, tmp_path / "a.y4m", "gray"), flat(ffmpeg, tmp_path / "b.y4m", "white")
    os.utime(new, ns=(0, old.stat().st_mtime_ns))
    with hdrplay.open(old) as before, hdrplay.open(old) as again:
        assert before.identity(0) == again.identity(0)
        shutil.copy2(new, old)
        with hdrplay.open(old) as after:
            assert after.identity(0) != before.identity(0)
        for index in (0, 4):  # Its statistics would be kept under the old identity.
            with pytest.raises(FrameError, match="changed on disk while it was open"):
                before.read(index)


def test_a_recording_may_grow(ffmpeg, tmp_path, caplog):
    whole, path = versions(ffmpeg, tmp_path, ".ts", *H264)
    data = whole.read_bytes()
    half = len(data) // 376 * 188
    path.write_bytes(data[:half])
    with hdrplay.open(path) as clip:
        len(clip)
        with path.open("ab") as file:
            file.write(data[half:])
        assert np.array_equal(luma(clip[12]), lumas(ffmpeg, whole)[12])
    assert "changed" not in caplog.text


def test_closing_lets_go_of_the_file(ffmpeg, tmp_path):
    path, _ = versions(ffmpeg, tmp_path, ".ts", *H264)
    gc.collect()
    before = len(os.listdir("/dev/fd"))  # noqa: PTH208
    with hdrplay.open(path) as clip:
        clip.read(40)
    assert len(os.listdir("/dev/fd")) <= before  # noqa: PTH208
