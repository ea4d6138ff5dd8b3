"""Packed movies: written, read back, and damaged."""

import contextlib
import json
import logging
import subprocess
import zipfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from made_clip import NUMBERS, TIMES, Made, assert_whole, pixels

import hdrplay
from hdrplay import sources
from hdrplay.base.errors import Error, FrameError
from hdrplay.model.frame import Float, Frame
from hdrplay.model.input_options import InputOptions
from hdrplay.sources.hdrm import layout
from hdrplay.sources.hdrm.clip import MovieClip
from hdrplay.sources.images import radiance
from hdrplay.tonemapping import metering
from hdrplay.writers.pack import pack

VERSION_1 = Path(__file__).parents[2] / "stored" / "version-1.hdrm"


@pytest.fixture
def movie(tmp_path):
    pack(Made(), range(5), tmp_path / "a.hdrm")
    return tmp_path / "a.hdrm"


@pytest.fixture
def opened():
    with contextlib.ExitStack() as clips:
        yield lambda path, **options: clips.enter_context(MovieClip(path, InputOptions(**options)))


def span(path, member):
    """Where a member's data lies in the file."""
    with zipfile.ZipFile(path) as archive:
        data = archive.read(member)
    start = path.read_bytes().index(data)
    return range(start, start + len(data))


def flip(path, offset):
    data = bytearray(path.read_bytes())
    data[offset] ^= 0x10
    path.write_bytes(data)


def rezip(path, change=lambda members: None, compression=zipfile.ZIP_STORED):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    change(members)
    with zipfile.ZipFile(path, "w", compression) as archive:
        for name, data in members.items():
            archive.writestr(name, data)


def edit_index(path, **fields):
    def change(members):
        members["index.json"] = json.dumps(json.loads(members["index.json"]) | fields)

    rezip(path, change)


class TestWhole:
    def test_everything_comes_back_and_nothing_is_said(self, tmp_path, opened, caplog):
        calls = []
        pack(Made(), range(5), tmp_path / "a.hdrm", progress=lambda: calls.append(1))
        clip = opened(tmp_path / "a.hdrm")
        assert_whole(clip)
        assert [clip.time(index) for index in range(6)] == TIMES
        assert [clip.index_at(time) for time in (-1, 0.099, 0.1, 0.2, 9)] == [0, 1, 2, 4, 4]
        assert len(calls) == 5
        assert not [each for each in caplog.records if each.levelno >= logging.WARNING]

    def test_a_version_1_file_opens_whole(self, opened, caplog):
        clip = opened(VERSION_1)
        assert not caplog.text
        assert_whole(clip)
        assert [clip.time(index) for index in range(6)] == TIMES
        for index, level in enumerate([0.5, 1, 1, 4, 8]):
            stats = clip.stored_stats(index)
            peak = level * (1 + 0.2126 * 47 / 128)
            assert (stats.minimum, stats.peak, stats.lit) == pytest.approx((level, peak, 1))

    def test_a_version_1_files_labels_still_rebuild_it(self, tmp_path, opened):
        cut = tmp_path / "cut.hdrm"
        cut.write_bytes(VERSION_1.read_bytes()[: span(VERSION_1, "stats.bin").start])
        assert_whole(opened(cut))

    def test_content_decides_that_it_is_a_movie(self, movie):
        with sources.open_one([movie.rename(movie.with_suffix(".exr"))], InputOptions()) as clip:
            assert clip.info.format == "hdrm"

    def test_other_programs_get_the_frames_back(self, movie, tmp_path, program, ffmpeg):
        subprocess.run([program("unzip"), "-q", movie, "-d", tmp_path / "out"], check=True)
        frame = tmp_path / "out" / "frame.000002.hdr"
        planes = ffmpeg("-i", frame, "-f", "rawvideo", "-pix_fmt", "gbrpf32le", "-")
        red = np.frombuffer(planes, "<f4").reshape(3, 4, 12)[2]
        assert np.array_equal(red, pixels(3)[..., 0] / 32)

    def test_real_rgbe_frames_are_kept_bit_for_bit(self, data, tmp_path, opened):
        still = data / "stills" / "venice_sunset_1k.hdr"
        with sources.open_one([still], InputOptions()) as source:
            pack(source, range(1), tmp_path / "a.hdrm")
            clip = opened(tmp_path / "a.hdrm")
            assert np.array_equal(clip[0].rgb(), source[0].rgb())
            assert clip.stored_stats(0).to_bytes() == metering.meter(source[0]).to_bytes()

    @pytest.mark.parametrize("operator", ["drago", "pattanaik", "ward97"])
    def test_it_gives_the_same_pictures_as_its_frames(self, tmp_path, operator):
        light = np.random.default_rng(0).lognormal(0, 2, (9, 16, 3)).astype(np.float32)
        for number in (8, 9, 10, 12, 13):
            data = radiance.encode(Frame(Float(light * 3**number)))
            exposed = data.replace(b"FORMAT", b"EXPOSURE=7e4\nFORMAT")
            (tmp_path / f"a.{number}.hdr").write_bytes(exposed)
        with hdrplay.open(tmp_path) as frames:
            pack(frames, range(6), tmp_path / "a.hdrm")
            expected = list(hdrplay.render(frames, operator=operator, backend="cpu"))
        packed = list(hdrplay.render(tmp_path / "a.hdrm", operator=operator, backend="cpu"))
        assert np.array_equal(packed, expected)

    def test_the_user_can_override_what_is_stored(self, movie, opened):
        clip = opened(movie, fps=10, nits=1)
        assert (clip.fps, clip.time(3), clip[0].nits, clip.info.nits) == (10, 0.3, 1, 1)
        assert clip.identity(0) != opened(movie).identity(0) != opened(movie).identity(1)
        assert opened(movie, input_primaries="rec2020").stored_stats(0) is None

    def test_many_threads_can_read_at_once(self, movie, opened):
        with ThreadPoolExecutor(4) as pool:
            frames = pool.map(opened(movie).read, [0, 1, 3, 4] * 50)
            assert [frame.pixels.data[0, 0, 3] for frame in frames] == [128, 129, 131, 132] * 50

    def test_a_directory_with_64_bit_offsets_is_read(self, tmp_path, opened, monkeypatch):
        monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 100)  # as if the file were over 4 GB
        pack(Made(), range(5), tmp_path / "a.hdrm")
        assert b"PK\x06\x06" in (tmp_path / "a.hdrm").read_bytes()
        assert_whole(opened(tmp_path / "a.hdrm"))


class TestPacking:
    def test_the_same_frames_give_the_same_file(self, movie, tmp_path):
        pack(Made(), range(5), tmp_path / "b.hdrm")
        assert (tmp_path / "b.hdrm").read_bytes() == movie.read_bytes()

    def test_a_part_may_start_in_a_gap(self, tmp_path, opened):
        pack(Made(), range(2, 4), tmp_path / "a.hdrm")
        clip = opened(tmp_path / "a.hdrm")
        assert (len(clip), clip.number(0), clip.time(1)) == (2, 1, pytest.approx(0.02))
        assert np.array_equal(clip[0].pixels.data, pixels(1))

    def test_other_input_is_told_its_losses_and_metered_as_packed(self, tmp_path, opened, caplog):
        rgb = np.random.default_rng(0).lognormal(size=(4, 12, 3)).astype(np.float32)
        rgb[0, :2] = [(-1, 2, 2), (np.nan, 2, 2)]
        source = Made()
        source.read = lambda index: Frame(Float(rgb))
        source.info = replace(source.info, eotf="pq", audio_tracks=("English",))
        pack(source, range(1), tmp_path / "a.hdrm")
        assert all(loss in caplog.text for loss in ("precision", "negative", "sound"))

        clip = opened(tmp_path / "a.hdrm")
        kept = np.where(rgb > 0, rgb, 0)
        assert (np.abs(clip[0].rgb() - kept) <= kept.max(axis=2, keepdims=True) / 128).all()
        assert clip.stored_stats(0).to_bytes() == metering.meter(clip[0]).to_bytes()
        assert clip.info.eotf == "pq"

    def test_an_unreadable_frame_stops_it_and_leaves_no_file(self, tmp_path):
        source = Made()
        source.unreadable = (3,)
        with pytest.raises(Error, match=r"made\.3.*--on-error hold"):
            pack(source, range(5), tmp_path / "a.hdrm")
        with pytest.raises(Error, match="none of these frames"):
            pack(source, range(3, 4), tmp_path / "a.hdrm", hold_errors=True)
        assert not list(tmp_path.iterdir())

    def test_held_errors_become_gaps(self, tmp_path, opened):
        source = Made()
        source.unreadable = (0, 4)
        pack(source, range(5), tmp_path / "a.hdrm", hold_errors=True)
        clip = opened(tmp_path / "a.hdrm")
        assert list(clip.missing()) == [0, 2, 4]
        assert [clip.held(index) for index in range(5)] == [1, 1, 1, 3, 3]

    def test_an_interruption_leaves_the_old_file(self, movie):
        def interrupt():
            raise KeyboardInterrupt

        before = movie.read_bytes()
        with pytest.raises(KeyboardInterrupt):
            pack(Made(), range(2), movie, overwrite=True, progress=interrupt)
        assert [each.read_bytes() for each in movie.parent.iterdir()] == [before]

    def test_it_replaces_nothing_unasked_and_never_a_source(self, movie, opened):
        with pytest.raises(Error, match="--overwrite"):
            pack(Made(), range(2), movie)
        with pytest.raises(Error, match="it is a source"):
            pack(opened(movie), range(2), movie, overwrite=True)
        with pytest.raises(Error, match=r"ends in \.hdrm"):
            pack(Made(), range(2), movie.with_suffix(".mp4"))
        assert_whole(opened(movie))


class TestDamage:
    @pytest.mark.parametrize(
        ("member", "index"), [("frame.-00001.hdr", 0), ("frame.000002.hdr", 3)]
    )
    def test_a_checksum_catches_a_damaged_frame(self, movie, opened, member, index):
        flip(movie, span(movie, member)[-1])
        clip = opened(movie)
        with pytest.raises(FrameError, match=rf"a\.hdrm, frame {NUMBERS[index]}: .*checksum"):
            clip.read(index)
        assert np.array_equal(clip[4].pixels.data, pixels(4))

    def test_damaged_statistics_are_not_used(self, movie, opened):
        flip(movie, span(movie, "stats.bin")[12])
        clip = opened(movie)
        assert clip.stored_stats(0) is None
        assert clip.stored_stats(1).minimum == pytest.approx(1)

    def test_statistics_do_not_outlive_a_replaced_frame(self, movie, opened):
        rezip(movie, lambda files: files.update({"frame.000000.hdr": files["frame.000005.hdr"]}))
        assert opened(movie).stored_stats(1) is None

    @pytest.mark.parametrize(
        "damage",
        [
            lambda path: flip(path, span(path, "index.json")[40]),
            lambda path: rezip(path, lambda members: members.pop("index.json")),
            lambda path: rezip(path, lambda members: members.update({"index.json": "[" * 9999})),
            lambda path: edit_index(path, fps=0),
            lambda path: edit_index(path, nits="bright"),
            lambda path: edit_index(path, signal=[]),
            lambda path: edit_index(path, numbers=NUMBERS[::-1]),
            lambda path: edit_index(path, times=[float("nan")] * 6),
            lambda path: edit_index(path, missing=[7]),
            lambda path: edit_index(path, stats=None),
        ],
    )
    def test_a_damaged_index_is_rebuilt(self, movie, opened, caplog, damage):
        damage(movie)
        assert_whole(opened(movie))
        assert "rebuilt" in caplog.text

    def test_with_no_directory_the_index_and_statistics_are_still_found(
        self, movie, opened, caplog
    ):
        movie.write_bytes(movie.read_bytes()[:-30])
        clip = opened(movie)
        assert_whole(clip)
        assert clip.stored_stats(4).minimum == pytest.approx(8)
        assert "directory is damaged" in caplog.text

    def test_a_file_cut_short_plays_its_whole_frames(self, movie, opened, caplog):
        movie.write_bytes(movie.read_bytes()[: span(movie, "frame.000005.hdr")[-1]])
        assert_whole(opened(movie), count=4)
        assert "only 4 of its 5 frames" in caplog.text

    def test_a_lost_frame_is_not_taken_for_a_gap(self, movie, opened):
        lost, end = span(movie, "frame.000000.hdr"), span(movie, "stats.bin").start
        data = movie.read_bytes()
        movie.write_bytes(data[: lost.start - 66] + bytes(200) + data[lost.stop : end])
        clip = opened(movie)
        assert list(clip.missing()) == [2]
        with pytest.raises(FrameError, match="frame 0"):
            clip.read(1)
        assert np.array_equal(clip[4].pixels.data, pixels(4))

    def test_no_cut_or_changed_byte_gives_a_crash_or_a_wrong_picture(self, movie):
        whole, table = movie.read_bytes(), span(movie, "stats.bin")
        places = [at for at in range(0, len(whole), 5) if at not in table]
        flipped = [whole[:at] + bytes([whole[at] ^ 0xFF]) + whole[at + 1 :] for at in places]
        cut = [whole[:at] for at in places[::4]]
        for data in flipped + cut:
            movie.write_bytes(data)
            right = 0
            with contextlib.suppress(Error), MovieClip(movie, InputOptions()) as clip:
                for index in set(range(len(clip))) - {2}:
                    with contextlib.suppress(FrameError):
                        assert np.array_equal(clip[index].pixels.data, pixels(index))
                        right += 1
            assert right >= 3 or len(data) < table.start

    def test_a_newer_version_says_to_upgrade(self, movie, opened, monkeypatch):
        edit_index(movie, version=2, numbers="of another kind")
        with pytest.raises(Error, match=r"version 2 .*upgrade"):
            opened(movie)

        with monkeypatch.context() as future:
            future.setattr(layout, "VERSION", 3)
            pack(Made(), range(5), movie, overwrite=True)
        rezip(movie, lambda members: members.pop("index.json"))
        with pytest.raises(Error, match=r"version 3 .*upgrade"):
            opened(movie)

    def test_other_archives_are_told_to_unzip(self, movie, opened):
        rezip(movie, compression=zipfile.ZIP_DEFLATED)
        with pytest.raises(Error, match="compressed; unzip it"):
            opened(movie)
        with zipfile.ZipFile(movie, "w") as archive:
            archive.writestr("notes.txt", "hello")
        with pytest.raises(Error, match="another kind of ZIP"):
            opened(movie)
