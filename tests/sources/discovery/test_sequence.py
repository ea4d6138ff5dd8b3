"""A sequence's gaps, damaged frames, and changes on disk."""

import os

import numpy as np
import pytest
from stills import named, opened, pfm_bytes, ramp, values_in, write_exr, write_frames

from hdrplay import sources
from hdrplay.base.errors import Error, FrameError
from hdrplay.model.input_options import InputOptions
from hdrplay.sources import images
from hdrplay.sources.discovery import listing, sequence


def frames(folder, *numbers):
    return write_frames(folder, [f"a.{number:04d}.exr" for number in numbers])


def numbers_in(clip):
    return [clip.number(index) for index in range(len(clip))]


def test_gaps_hold_the_frame_before_and_are_named(tmp_path, caplog):
    paths = frames(tmp_path, 11, 13, 17)
    clip = opened(tmp_path)
    assert values_in(clip) == [1, 1, 2, 2, 2, 2, 3]
    assert numbers_in(clip) == list(range(11, 18))
    assert list(clip.missing()) == [1, 3, 4, 5]
    assert [clip.held(index) for index in range(7)] == [0, 0, 2, 2, 2, 2, 6]
    assert clip.files() == paths
    assert "4 frames are missing, and hold the one before: 12, 14 to 16" in caplog.text


@pytest.mark.parametrize(("last", "length"), [(200, 200), (201, 2), (20240131, 2)])
def test_sparse_numbers_play_back_to_back(tmp_path, last, length):
    frames(tmp_path, 1, last)
    clip = opened(tmp_path)
    assert (len(clip), len(clip.missing()), clip.number(length - 1)) == (length, length - 2, last)


def test_each_frame_is_read_by_its_own_header(tmp_path):
    write_exr(tmp_path / "a.1.exr", named(ramp(2, 3)))
    write_exr(tmp_path / "a.2.exr", named(ramp(5, 4), prefix="beauty.", dtype="f"))
    (tmp_path / "a.3.exr").write_bytes(pfm_bytes(ramp(1, 7)))
    clip = opened(tmp_path)
    assert clip.info.size == (3, 2)
    for frame, shape in zip(clip, [(2, 3), (5, 4), (1, 7)], strict=True):
        assert np.array_equal(frame.rgb(), ramp(*shape))


@pytest.mark.parametrize(
    ("damage", "cause"),
    [(b"", "the file is empty"), (b"PF\n1 1\n-1\n", "the file ends"), (bytes(99), "it is damaged")],
)
def test_a_damaged_first_frame_harms_no_other_and_can_mend(tmp_path, damage, cause):
    first, _ = frames(tmp_path, 1, 2)
    whole = first.read_bytes()
    first.write_bytes(damage)
    clip = opened(tmp_path)
    with pytest.raises(FrameError) as raised:
        clip.read(0)
    assert str(raised.value).startswith(f"{first}: {cause}")
    before = clip.identity(0)
    first.write_bytes(whole)
    assert clip.identity(0) != before
    assert values_in(clip) == [1, 2]


def test_a_sequence_with_no_readable_frame(tmp_path):
    for path in frames(tmp_path, 1, 2):
        path.write_bytes(b"")
    with pytest.raises(Error, match=r"a\.0001\.exr: the file is empty; no other frame"):
        opened(tmp_path)


def test_a_frame_that_goes(tmp_path):
    paths = frames(tmp_path, 1, 2, 3)
    clip = opened(tmp_path)
    paths[1].unlink()
    assert clip.identity(1) is None
    with pytest.raises(FrameError, match=r"a\.0002\.exr: "):
        clip.read(1)
    assert values_in(clip.relisted()) == [1, 1, 3]


def test_the_first_frame_is_decoded_once_but_never_stale(tmp_path, monkeypatch):
    (path,) = frames(tmp_path, 1)
    clip, changed = opened(path), opened(path)
    path.with_name("new").write_bytes(pfm_bytes(np.full((2, 2, 3), 9)))
    with monkeypatch.context() as patch:
        patch.delattr(images, "read")
        assert values_in(clip) == [1]
    path.with_name("new").replace(path)
    assert values_in(changed) == [9]


def test_identity_follows_the_file_and_the_options(tmp_path, monkeypatch):
    path = write_exr(tmp_path / "a.exr", named(ramp()))
    options = [{}, {"layer": "G"}, {"input_transfer": "pq"}, {"input_primaries": "p3"}]
    assert len({opened(path, **each).identity(0) for each in options}) == 4
    monkeypatch.chdir(tmp_path)
    assert opened("a.exr", fps=5).identity(0) == opened(path).identity(0)


@pytest.mark.parametrize("name", ["", "a.####.exr", "a.*.exr", "a.0002.exr"])
def test_a_render_in_progress(tmp_path, name):
    frames(tmp_path, 2)
    clip = sources.find([tmp_path / name], whole_sequence=True)[0].open(InputOptions())
    assert clip.relisted() is None
    write_frames(tmp_path, ["b.0003.exr", "notes.txt"])
    assert clip.relisted() is None
    frames(tmp_path, 1, 4)
    grown = clip.relisted()
    assert (numbers_in(grown), list(grown.missing())) == ([1, 2, 3, 4], [2])
    assert (numbers_in(clip), grown.relisted()) == ([2], None)
    frames(tmp_path, 3)
    assert not grown.relisted().missing()


def test_files_named_one_by_one_are_not_joined_by_others(tmp_path):
    clip = opened(*frames(tmp_path, 1, 2))
    frames(tmp_path, 3)
    assert clip.relisted() is None


def test_a_large_folder_is_listed_again_only_once_it_changes(tmp_path, monkeypatch):
    monkeypatch.setattr(listing, "_QUICK_TO_LIST", 1)
    frames(tmp_path, 1, 2)
    os.utime(tmp_path, (1e9, 1e9))
    clip = opened(tmp_path)
    with monkeypatch.context() as patch:
        patch.delattr(os, "scandir")
        assert clip.relisted() is None
    frames(tmp_path, 3)
    assert len(clip.relisted()) == 3


def test_a_folder_that_goes_leaves_the_clip_as_it_was(tmp_path):
    frames(tmp_path / "shot", 1, 2)
    clip = opened(tmp_path / "shot")
    (tmp_path / "shot").rename(tmp_path / "moved")
    assert clip.relisted() is None


def test_the_limit_on_frames(tmp_path, monkeypatch):
    monkeypatch.setattr(sequence, "MAX_FRAMES", 5)
    frames(tmp_path, 1, 6)
    with pytest.raises(Error, match="6 frames is past the limit of 5"):
        opened(tmp_path)


def two_versions(folder):
    for version in 1, 2:
        (folder / f"v{version}").mkdir()
        for number in 1, 2, 3:
            pixels = np.full((4, 4, 3), version, np.float32)
            (folder / f"v{version}" / f"a.{number}.pfm").write_bytes(pfm_bytes(pixels))


def point(link, target):
    link.unlink(missing_ok=True)
    link.symlink_to(target)


def test_a_link_that_moves_on_mixes_no_versions(tmp_path):
    two_versions(tmp_path)
    point(tmp_path / "latest", "v1")
    clip = sources.open_one([tmp_path / "latest"], InputOptions())
    identity = clip.identity(2)
    point(tmp_path / "latest", "v2")
    assert [clip.read(index).rgb().max() for index in range(3)] == [1, 1, 1]
    assert clip.identity(2) == identity
    newer = clip.relisted()  # as a window asks
    assert [newer.read(index).rgb().max() for index in range(3)] == [2, 2, 2]
    assert newer.identity(2) != identity
    assert newer.relisted() is None


def test_another_working_folder_mixes_no_versions(tmp_path, monkeypatch):
    two_versions(tmp_path)
    monkeypatch.chdir(tmp_path / "v1")
    clip = sources.open_one(["a.#.pfm"], InputOptions())
    monkeypatch.chdir(tmp_path / "v2")
    assert clip.read(2).rgb().max() == 1
