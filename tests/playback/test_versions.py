"""Versions, found from v001 in a path."""

import numpy as np
import pytest
from movies import Remote, picture, write_exr

import hdrplay
from hdrplay import sources
from hdrplay.base.errors import Error
from hdrplay.model.input_options import InputOptions
from hdrplay.model.matching import own_number
from hdrplay.playback.commands.transport import Seek
from hdrplay.playback.engine.watcher import Renumbering
from hdrplay.playback.session.playlist import NamedSource, Playlist
from hdrplay.sources.discovery.versions import neighbour


def render(root, shot, version, numbers):
    """Each frame's value tells its version and its number."""
    folder = root / shot / f"v{version:03}" / "exr"
    for number in numbers:
        write_exr(folder / f"beauty.{number}.exr", np.full((8, 8, 3), 10000 * version + number))
    return folder


def value(frame):
    return round(float(frame.rgb()[0, 0, 0]))


@pytest.mark.parametrize(
    ("own", "others", "earlier"),
    [
        ("s_v010.1.exr", ["s_v9.1.exr", "s_v002.1.exr", "t_v009.1.exr"], "s_v9.1.exr"),
        ("v3/s_v003.1.exr", ["v1/s_v001.1.exr", "v2/notes.1.exr"], "v1/s_v001.1.exr"),
        ("show_v2/V02/s.1.exr", ["show_v2/V01/s.1.exr"], "show_v2/V01/s.1.exr"),
        ("p_v7/sh010v2_env2.1.exr", ["p_v7/sh010v1_env2.1.exr"], "p_v7/sh010v1_env2.1.exr"),
        ("still_v002.exr", ["still_v001.exr", "still_v003.exr"], "still_v001.exr"),
        ("rev2/s.1.exr", ["rev1/s.1.exr"], None),
    ],
)
def test_the_version_before(tmp_path, own, others, earlier):
    for name in (own, *others):
        write_exr(tmp_path / name, picture(size=(4, 4)))
    (source,) = sources.find([tmp_path / own], whole_sequence=True)
    if earlier is None:
        with pytest.raises(Error, match="no version"):
            neighbour(source, -1)
    else:
        found = neighbour(source, -1)
        assert [found.folder / name for name in found.group.names] == [tmp_path / earlier]


def test_keys_keep_the_frame_and_b_follows(tmp_path):
    render(tmp_path, "a", 1, range(1001, 1004))
    render(tmp_path, "a", 4, range(1002, 1007))
    with Remote(render(tmp_path, "a", 2, range(1001, 1006))) as remote:
        remote.run(Seek(3), "compare_previous")
        remote.settle()
        assert remote.player.sides(remote.renderer).b.label == (
            "B: v001/exr/beauty.####.exr, frame 1003 (held)"
        )
        for _ in range(2):  # There is none after it.
            remote.run("version_next")
            assert value(remote.settle().frame) == 41004
        assert "no later version than v004" in remote.session.failure
        assert value(remote.player.sides(remote.renderer).b.frame) == 21004
        remote.run("copy_command")
        assert "v004" in remote.copied[-1]
        assert "--compare previous" in remote.copied[-1]
        remote.run("version_previous", "version_previous")
        assert value(remote.settle().frame) == 11003
        assert len(remote.session.playlist.items) == 1


def test_in_a_cut_each_shot_has_its_own(tmp_path):
    render(tmp_path, "a", 1, range(1, 3))
    render(tmp_path, "b", 2, range(1001, 1006))
    shots = [
        render(tmp_path, "a", 2, range(1, 4)),
        render(tmp_path, "b", 3, range(1003, 1006)),
        render(tmp_path, "c", 1, range(1, 3)),
    ]
    how = {"cut": True, "backend": "cpu", "compare_mode": "difference", "operator": "linear"}
    assert [each.any() for each in hdrplay.render(shots, compare="previous", **how)] == (
        [True] * 6 + [False] * 2
    )
    options = {"compare": NamedSource("previous"), "input_options": InputOptions(cut=True)}
    with Remote(*shots, **options) as remote:
        remote.run("chapter_next", "frame_forward")
        assert value(remote.settle().frame) == 31004
        sides = remote.player.sides(remote.renderer)
        assert value(sides.b.frame) == 21004
        assert (sides.a.label, sides.b.label) == ("A: b/v003/exr/beauty", "B: b/v002/exr/beauty")
        remote.run("version_previous")
        assert value(remote.settle().frame) == 21004
        cut = remote.player.clip
        assert [own_number(cut, at) for at in range(len(cut))] == [
            1,
            2,
            3,
            *range(1001, 1006),
            1,
            2,
        ]
        for first in (3, 0):
            remote.run("chapter_previous")
            assert remote.player.transport.index == first


def test_a_cut_keeps_its_frame_as_an_earlier_shot_grows(tmp_path):
    shots = [render(tmp_path, name, 1, [1, 2]) for name in "ab"]
    with hdrplay.open(shots, cut=True) as cut:
        render(tmp_path, "a", 1, [3, 4])
        moves = Renumbering(cut, cut.relisted())
        assert [moves.same(index) for index in range(4)] == [0, 1, 4, 5]


def test_a_playlist_shows_the_folders_that_differ(tmp_path):
    folders = [render(tmp_path, "a", version, [1, 2]) for version in (1, 2)]
    playlist = Playlist(sources.find(folders, whole_sequence=True))
    assert playlist.label(1) == "v002/exr/beauty.#.exr"
