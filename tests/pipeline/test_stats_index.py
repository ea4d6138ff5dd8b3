import contextlib
import os
import sqlite3
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from movies import eventful, picture, write_exr, write_sequence

import hdrplay
from hdrplay.base.machine import cache_folder
from hdrplay.model.frame import Float, Frame
from hdrplay.pipeline.prefetch.stats_index import StatsIndex
from hdrplay.tonemapping import metering


def stats(seed=0):
    return metering.meter(Frame(Float(picture(seed=seed))))


def last_picture(folder, **input_options):
    return next(hdrplay.render(hdrplay.open(folder, **input_options), frames=(8, 8), adapt="kang"))


def database():
    (path,) = cache_folder().glob("*.sqlite")
    return path


def test_a_second_run_meters_nothing_and_decodes_only_what_it_shows(tmp_path, monkeypatch):
    first = last_picture(write_sequence(tmp_path, eventful(8)))
    monkeypatch.setattr(metering, "meter", lambda frame: pytest.fail("it metered again"))
    assert np.array_equal(last_picture(tmp_path), first)


def flip_stored_bytes(path):
    with contextlib.closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("UPDATE stats SET data = (SELECT data FROM stats WHERE rowid = 1)")


@pytest.mark.parametrize(
    "damage",
    [
        os.unlink,
        lambda path: path.write_bytes(b"not a database" * 500),
        lambda path: path.write_bytes(path.read_bytes()[:5000]),
        lambda path: (path.unlink(), path.mkdir()),
        flip_stored_bytes,
    ],
    ids=["missing", "overwritten", "cut short", "unwritable", "rows swapped"],
)
def test_a_damaged_index_changes_no_picture(tmp_path, damage):
    first = last_picture(write_sequence(tmp_path, eventful(8)))
    damage(database())
    assert np.array_equal(last_picture(tmp_path), first)


def test_a_changed_file_or_reading_option_is_metered_again(tmp_path, monkeypatch):
    folder = write_sequence(tmp_path / "shot", eventful(8))
    before = last_picture(folder)
    write_exr(folder / "shot.0007.exr", picture(1e6))
    warm = [last_picture(folder), last_picture(folder, input_primaries="ap0")]
    assert not np.array_equal(warm[0], before)
    for picture_with_index, input_options in zip(
        warm, [{}, {"input_primaries": "ap0"}], strict=True
    ):
        monkeypatch.setenv("HDRPLAY_CACHE_DIR", str(tmp_path / f"cold{len(input_options)}"))
        assert np.array_equal(last_picture(folder, **input_options), picture_with_index)


def test_the_oldest_rows_go_first():
    with contextlib.closing(StatsIndex(most_frames=10)) as index:
        for number in range(30):
            index.put(str(number), stats())
    with contextlib.closing(StatsIndex()) as index:
        assert [number for number in range(30) if index.get(str(number))] == list(range(20, 30))


def test_two_players_share_it():
    figures = [stats(seed) for seed in range(40)]

    def play(_):
        with contextlib.closing(StatsIndex()) as index:
            for number, each in enumerate(figures):
                index.put(str(number), each)
        with contextlib.closing(StatsIndex()) as index:
            return {number: index.get(str(number)) for number in range(len(figures))}

    with ThreadPoolExecutor(2) as pool:
        found = [pair for each in pool.map(play, range(2)) for pair in each.items() if pair[1]]
    assert len(found) >= len(figures)  # A busy lock may cost a row, but never gives a wrong one.
    assert all(each.to_bytes() == figures[number].to_bytes() for number, each in found)


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data.replace(b"checksum", b"checksun"),
        lambda data: data.replace(b"INTEGER, data", b"INTEGER  data"),
        lambda data: data[:18] + b"\x09" + data[19:],  # a write version that makes it read-only
        lambda data: data[:47] + b"\x09" + data[48:],  # an unknown schema format
    ],
)
def test_damage_that_sqlite_does_not_call_damage_heals_too(damage):
    with contextlib.closing(StatsIndex()) as index:
        index.put("old", stats())
    database().write_bytes(damage(database().read_bytes()))
    for _ in range(2):
        with contextlib.closing(StatsIndex()) as index:
            index.get("new")
            index.put("new", stats())
    with contextlib.closing(StatsIndex()) as index:
        assert index.get("new") is not None


def test_it_needs_no_shared_memory():
    with contextlib.closing(StatsIndex()) as index:
        index.put("one", stats())
    with contextlib.closing(sqlite3.connect(database())) as other:
        assert other.execute("PRAGMA journal_mode").fetchone() != ("wal",)


def test_a_lock_is_waited_for_once_and_not_for_each_frame(caplog):
    caplog.set_level("DEBUG", "hdrplay")
    with contextlib.closing(StatsIndex()) as index:
        index.put("old", stats())
    with contextlib.closing(sqlite3.connect(database())) as other:
        other.execute("BEGIN EXCLUSIVE")
        with contextlib.closing(StatsIndex()) as index:
            for number in range(200):
                assert index.get(str(number)) is None
                index.put(str(number), stats())
    assert sum("is not usable" in each.message for each in caplog.records) == 1
    with contextlib.closing(StatsIndex()) as index:
        assert index.get("old") is not None
