"""Every way of naming a source."""

import os
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from stills import named, opened, values_in, write_exr, write_frames

from hdrplay import sources
from hdrplay.base.errors import Error
from hdrplay.model.input_options import InputOptions
from hdrplay.sources.discovery.numbering import group_files

THREE = ["a.0001.exr", "a.0002.exr", "a.0003.exr"]


def titles(*names, whole_sequence=False):
    return [source.name for source in sources.find(names, whole_sequence=whole_sequence)]


@pytest.mark.parametrize(
    "name",
    [
        "",
        "a.####.exr",
        "a.#.exr",
        "a.%04d.exr",
        "a.%d.exr",
        "a.@@@@.exr",
        "a.$F4.exr",
        "a.$F.exr",
        "a.*.exr",
        "a.000?.exr",
        "*",
    ],
)
def test_folders_and_patterns(tmp_path, name):
    write_frames(tmp_path, THREE)
    clip = opened(tmp_path / name)
    assert (clip.name, values_in(clip)) == ("a.####.exr", [1, 2, 3])


def test_a_list_from_the_shell_is_exactly_those_files(tmp_path):
    paths = write_frames(tmp_path, ["a.8.exr", "a.9.exr", "a.10.exr", "a.11.exr", "thumb.jpg"])
    (tmp_path / "notes.txt").write_text("notes")
    assert values_in(opened(*sorted(paths[1:]), tmp_path / "notes.txt")) == [2, 3, 4]


def test_a_name_that_exists_is_never_a_pattern(tmp_path):
    write_frames(tmp_path, [*THREE, "a.####.exr"])
    assert values_in(opened(tmp_path / "a.####.exr")) == [4]


def test_one_file_is_its_sequence_only_when_asked(tmp_path):
    path = write_frames(tmp_path, [*THREE, "b.0002.exr", "a.0002.jpg"])[1]
    alone = opened(path)
    assert (values_in(alone), alone.number(0), alone.name) == ([2], 2, "a.0002.exr")
    (source,) = sources.find([path], whole_sequence=True)
    clip = source.open(InputOptions())
    assert (values_in(clip), clip.start_index) == ([1, 2, 3], 1)


@pytest.mark.parametrize(
    ("names", "first"),
    [
        ("a.9.exr a.10.exr a.11.exr", 9),
        ("a.0999.exr a.1000.exr", 999),
        ("a.999.exr a.1000.exr", 999),
        ("a.-002.exr a.-001.exr a.0000.exr a.0001.exr", -2),
        ("a_-0002.exr a_-0001.exr", -2),
        ("a-001.exr a0000.exr a0001.exr", -1),
        ("-1.exr 0.exr 1.exr", -1),
        ("shot-0001.exr shot-0002.exr", 1),
        ("shot-0000.exr shot-0001.exr", 0),
        ("a.0001.beauty.exr a.0002.beauty.exr", 1),
        ("a0007_1080p.exr a0008_1080p.exr", 7),
        ("a.0007_v2.exr a.0008_v2.exr", 7),
        ("a_v003.0010.exr a_v003.0011.exr", 10),
        ("A.0001.EXR A.0002.EXR A.0003.exr", 1),
        ("frame.0001 frame.0002", 1),
        ("a.0001.exr a.0002.hdr a.0003.pfm", 1),
    ],
)
def test_numeric_order(tmp_path, names, first):
    count = len(paths := write_frames(tmp_path, names.split()))
    whole = sources.find(paths[-1:], whole_sequence=True)[0].open(InputOptions())
    for clip in (opened(tmp_path), opened(*reversed(paths)), whole):
        assert values_in(clip) == list(range(1, count + 1))
        assert [clip.number(index) for index in range(count)] == list(range(first, first + count))


@given(
    before=st.sampled_from(["", "a", "a.", "a_", "shot-", "s010_v2.", "x 1920x1080 ", "日本#%d."]),
    after=st.sampled_from(["", ".beauty", "_v3", "_2k"]),
    padding=st.integers(1, 6),
    numbers=st.sets(st.integers(-30, 12_000), min_size=2, max_size=30),
    random=st.randoms(),
)
def test_any_numbering_comes_back_in_order(before, after, padding, numbers, random):
    numbers = sorted(numbers if before.endswith((".", "_", "-")) else {n + 30 for n in numbers})
    names = [f"{before}{number:0{padding}d}{after}.exr" for number in numbers]
    (group,) = group_files(random.sample(names, len(names)))
    assert (group.names, group.numbers) == (tuple(names), tuple(numbers))


@given(st.sets(st.text("av01-._", min_size=1, max_size=6), max_size=30))
def test_any_names_land_in_exactly_one_run(names):
    groups = group_files(names)
    assert sorted(name for group in groups for name in group.names) == sorted(names)
    assert all(list(group.numbers) == sorted(set(group.numbers)) for group in groups)


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("a.1.exr a.2.exr b.1.exr b.2.exr", "a.#.exr b.#.exr"),
        ("v1_1.exr v1_2.exr v2_1.exr v2_2.exr v3_1.exr v3_2.exr", "v1_#.exr v2_#.exr v3_#.exr"),
        ("s9.001.exr s9.002.exr s10.001.exr s11.001.exr", "s9.###.exr s10.001.exr s11.001.exr"),
        ("a1_cam1.exr a2_cam1.exr a3_cam1.exr a1_cam2.exr a2_cam2.exr", "a#_cam1.exr a#_cam2.exr"),
        ("a.1.exr a.2.exr a.1.jpg a.2.jpg", "a.#.exr a.#.jpg"),
        ("a.1.exr a.2.exr a.001.exr a.002.exr", "a.###.exr a.#.exr"),
        ("desk.exr sky.hdr take1.mp4 take2.mp4", "desk.exr sky.hdr take1.mp4 take2.mp4"),
    ],
)
def test_several_clips_make_a_playlist_or_a_question(tmp_path, names, expected):
    write_frames(tmp_path, names.split())
    assert titles(tmp_path) == expected.split()
    with pytest.raises(Error, match="name one of them") as raised:
        opened(tmp_path)
    assert all(title in str(raised.value) for title in expected.split())


def test_a_patterns_padding_picks_between_sequences(tmp_path):
    write_frames(tmp_path, ["a1.exr", "a2.exr", "a001.exr", "a002.exr", "a-001.exr", "a-002.exr"])
    assert values_in(opened(tmp_path / "a#.exr")) == [1, 2]
    assert values_in(opened(tmp_path / "a###.exr")) == [3, 4]
    assert values_in(opened(tmp_path / "a-###.exr")) == [5, 6]


def test_a_playlist_keeps_the_order_given(tmp_path):
    paths = write_frames(tmp_path, ["z.exr", "b.dat", *THREE])
    assert titles(paths[0], tmp_path / "a.#.exr", paths[1]) == ["z.exr", "a.####.exr", "b.dat"]


def test_clutter_is_ignored(tmp_path):
    clutter = ".DS_Store ._a.0001.exr Thumbs.db notes.txt a.0004.txt a.0004.exr.tmp poster.png"
    previews = "thumb_1.jpg thumb_2.jpg a.0002.jpg a.mp4"
    write_frames(tmp_path, [*THREE, *clutter.split(), *previews.split()])
    (tmp_path / "a.0005.exr").mkdir()
    assert values_in(opened(tmp_path)) == [1, 2, 3]


AWKWARD = ["a b", "café", "日本語", "100%d", "#1", "[red]", "{x}", "-x", "$F4", "me@home"]


@pytest.mark.parametrize("word", AWKWARD + ["http:x", "a*?"] * (sys.platform != "win32"))
def test_awkward_paths(tmp_path, monkeypatch, word):
    monkeypatch.chdir(tmp_path)
    (tmp_path / word).mkdir()
    names = [f"{word}/{word}.{number:04d}.exr" for number in (1, 2)]
    for value, name in enumerate(names, 1):
        write_exr(tmp_path / "new", named(np.full((1, 1, 3), value))).rename(name)
    assert values_in(opened(names[1])) == [2]
    for typed in (word, f"{word}/{word}.####.exr", f"{word}/{word}.*.exr", names[1]):
        (source,) = sources.find([typed], whole_sequence=True)
        assert values_in(source.open(InputOptions())) == [1, 2]
        assert values_in(opened(*source.arguments)) == [1, 2]
        assert not any(argument.startswith("-") for argument in source.arguments)


def test_arguments_name_exactly_the_clip(tmp_path):
    paths = write_frames(tmp_path, [*THREE, "b.1.exr", "b.2.hdr"])
    whole, mixed = sources.find([tmp_path], whole_sequence=False)
    (part,) = sources.find(paths[:2], whole_sequence=False)
    assert whole.arguments == (str(tmp_path / "a.####.exr"),)
    assert part.arguments == tuple(map(str, paths[:2]))
    assert mixed.arguments == tuple(map(str, paths[3:]))


def test_the_content_decides(tmp_path, ffmpeg):
    (picture,) = write_frames(tmp_path, ["picture.mp4"])
    assert opened(picture).info.format == "pfm"
    ffmpeg("-f", "lavfi", "-i", "testsrc=s=64x48:d=0.2", "-f", "mp4", tmp_path / "video.0001.exr")
    with opened(tmp_path / "video.0001.exr") as clip:
        assert clip.info.format == "video"


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("b.####.exr", r"no file fits this pattern; did you mean a\.####\.exr"),
        ("other.mov", "there is no such file; check the name"),
        ("nowhere/a.exr", "there is no such folder"),
        ("empty", "there are no pictures or videos in it"),
        ("x" * 5000, "there is no such file"),
    ],
    ids=range(5),
)
def test_what_is_not_there(tmp_path, name, message):
    write_frames(tmp_path, THREE)
    (tmp_path / "empty").mkdir()
    with pytest.raises(Error, match=message):
        opened(tmp_path / name)


def test_only_ordinary_local_files_are_opened():
    with pytest.raises(Error, match="only local files"):
        opened("scheme://a.mp4")
    with pytest.raises(Error, match="no source is named"):
        opened("")
    with pytest.raises(Error, match=r"not an ordinary file|no such"):
        opened(os.devnull)
