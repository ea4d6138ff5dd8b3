"""Two sources on one clock, and switching between them."""

from dataclasses import replace

import numpy as np
import OpenEXR
import pytest
import videos
from movies import Remote, eventful, picture, until, write_exr, write_sequence

import hdrplay
from hdrplay.base.rectangle import Rectangle
from hdrplay.pipeline.compose.layout import Framing
from hdrplay.pipeline.compose.review import MODE, Review
from hdrplay.pipeline.pictures import picture_size
from hdrplay.playback.commands.source import ShowLayer
from hdrplay.playback.commands.transport import GoToFrame
from hdrplay.playback.engine.driver import State
from hdrplay.playback.session.playlist import NamedSource
from hdrplay.playback.view import probe_table


def comparing(a, b, settings=None, **options):
    return Remote(a, settings=settings, compare=NamedSource(str(b)), **options)


def sides(remote):
    remote.settle()
    return remote.player.sides(remote.renderer)


def shown(remote, **changes):
    player = remote.player
    player.review = replace(player.review, **changes)
    remote.settle()
    framing = Framing(picture_size(player.tracks, player.review))
    return remote.renderer.to_array(player.compose(framing, remote.renderer)).astype(int)


@pytest.mark.parametrize("level", [1e-4, 100])
@pytest.mark.parametrize("operator", ["drago", "natural", "biswas", "aces"])
def test_a_stop_shows_in_every_mode_and_no_change_is_black(tmp_path, operator, level):
    a, b = (write_sequence(tmp_path / f"v{n}", [picture(level * n)] * 2) for n in (1, 2))
    settings = {"operator": operator}
    with comparing(a, a, settings) as same, comparing(a, b, settings) as brighter:
        for mode in MODE.words:
            assert (shown(brighter, mode=mode) - shown(same, mode=mode)).mean() > 3, mode
        assert not shown(same, mode="difference", gain=20).any()
        assert shown(brighter, gain=1).mean() > shown(brighter, gain=0).mean() + 10
        assert [sides(brighter).a.label, sides(brighter).b.label] == [
            "A: v1/shot.####.exr",
            "B: v2/shot.####.exr",
        ]


@pytest.mark.parametrize(
    ("first", "offset", "numbers", "note"),
    [
        (12, 0, [12, 12, 13], "(held)"),
        (500, 0, [500, 502, 503], "500"),
        (10, 1, [11, 13, 13], "11"),
    ],
)
def test_frames_match_by_number_or_else_from_their_starts(tmp_path, first, offset, numbers, note):
    a = write_sequence(tmp_path / "a", eventful(4), first=10)
    b = write_sequence(tmp_path / "b", [picture(first + n) for n in range(4)], first=first)
    with comparing(a, b, review=Review(offset=offset)) as remote:
        assert sides(remote).b.label.endswith(note)
        for own, other in zip((10, 12, 13), numbers, strict=True):
            remote.run(GoToFrame(own))
            assert np.array_equal(sides(remote).b.frame.rgb(), picture(other))


def test_one_numbered_file_brings_its_sequence_as_b_too(tmp_path):
    a, b = (write_sequence(tmp_path / name, eventful(3)) for name in "ab")
    with comparing(a / "shot.0002.exr", b / "shot.0002.exr") as remote:
        remote.run("frame_forward")
        assert np.array_equal(sides(remote).b.frame.rgb(), eventful(3)[2])


def test_b_may_be_a_video(tmp_path, ffmpeg):
    ffmpeg(*videos.pattern(12), tmp_path / "b.mp4")
    a = write_sequence(tmp_path / "a", eventful(12), first=1001)
    with comparing(a, tmp_path / "b.mp4") as remote, hdrplay.open(tmp_path / "b.mp4") as video:
        for index in (9, 2):
            remote.run(GoToFrame(1001 + index))
            assert np.array_equal(sides(remote).b.frame.rgb(), video[index].rgb())


def test_a_proxy_lines_up_and_the_probe_reads_both(tmp_path):
    small = picture(size=(24, 16))
    large = small.repeat(2, 0).repeat(2, 1)
    large[0, :2] = np.inf, 1, 1
    a, b = write_exr(tmp_path / "a.exr", large), write_exr(tmp_path / "b.exr", small)
    with comparing(a, b) as remote:
        apart = shown(remote, mode="difference")
        assert (apart[0, :2] == 255).all()
        assert not apart[1:].any()
        with comparing(a, a) as same:
            assert not shown(same, mode="difference").any()
        both = sides(remote)
        rows = probe_table.of_pixel(remote.renderer, both, both.a, 11, 7)
        labels = [row.label for row in rows]
        assert {"A  11, 7", "B  5, 3"} < set(labels)
        assert rows[-1].cells == ("0", "0", "0")
        rows = probe_table.of_region(both, Rectangle(0, 0, 8, 6))
        assert rows[0].note == "without 2 NaN or Inf"
        for row, figure in zip(rows[-3:], (np.min, np.mean, np.max), strict=True):
            wanted = figure(small[:3, :4], axis=(0, 1))
            assert [float(each) for each in row.cells[:3]] == pytest.approx(wanted, rel=1e-3)


def test_both_play_in_step_within_one_cache(tmp_path):
    arrays = eventful(30)
    a, b = write_sequence(tmp_path / "a", arrays), write_sequence(tmp_path / "b", arrays)
    budget = 9 * arrays[0].nbytes
    options = {"paused": False, "untimed": True, "once": True, "cache_bytes": budget}
    with comparing(a, b, {"adapt": "none"}, **options) as remote:
        seen = set()

        def has_ended():
            if both := remote.player.sides(remote.renderer):
                assert np.array_equal(both.a.frame.rgb(), both.b.frame.rgb())
                seen.add(both.b.index)
            with remote.player.prefetcher._changed:
                cache = remote.player.prefetcher.cache
                held = sum(1 + bool(each.b) for each in cache.frames.values())
                assert cache.used == held * arrays[0].nbytes <= budget
            return remote.session.state is State.ENDED

        until(remote, has_ended)
    assert seen == set(range(30))


def test_b_follows_its_files_and_holds_over_a_damaged_one(tmp_path):
    a = write_sequence(tmp_path / "a", eventful(3))
    b = write_sequence(tmp_path / "b", [picture(1)])
    (b / "shot.0002.exr").write_bytes(b"v/1\x01")
    with comparing(a, b) as remote:
        remote.run("frame_forward")
        assert np.array_equal(sides(remote).b.frame.rgb(), picture(1))
        assert "shot.0002.exr" in remote.player.problem
        write_sequence(b, [picture(2), picture(3)], first=2)
        until(remote, lambda: np.array_equal(sides(remote).b.frame.rgb(), picture(2)))
        remote.run("frame_forward")
        until(remote, lambda: np.array_equal(sides(remote).b.frame.rgb(), picture(3)))


def test_b_is_picked_from_the_playlist_and_the_two_change_sides(tmp_path):
    with Remote(*(write_sequence(tmp_path / name, eventful(3)) for name in "abc")) as remote:

        def folders(*actions):
            remote.run(*actions)
            a, b, _ = remote.player.tracks
            return b and a.label[0] + b.label[0]

        assert folders("frame_forward", "compare_source") == "ab"
        assert folders("source_next") == "ba"
        assert folders("source_next") == "ca"
        assert [folders("compare_source") for _ in range(2)] == ["cb", None]
        assert remote.settle().index == 1


def layered(folder, numbers, layers, size=(48, 32)):
    folder.mkdir()
    for number in numbers:
        channels = {
            f"{each}.{c}": picture(size=size)[..., 0].copy() for each in layers for c in "RGB"
        }
        OpenEXR.File({}, channels).write(str(folder / f"shot.{number:04d}.exr"))
    return folder


def test_switching_by_hand_keeps_what_the_next_source_has(tmp_path):
    a = layered(tmp_path / "a", range(10, 16), ["beauty", "diffuse"])
    b = layered(tmp_path / "b", range(8, 14), ["beauty", "diffuse"], size=(24, 16))
    c = layered(tmp_path / "c", range(50, 53), ["beauty"], size=(20, 20))
    with Remote(a, b, c) as remote:
        view = remote.controller.view
        view.size = 48, 32
        remote.settle()
        remote.run(GoToFrame(11), "mark_in", GoToFrame(15), "mark_out", GoToFrame(12))
        remote.run("zoom_in", "zoom_in", "zoom_in", "zoom_in", ShowLayer("diffuse"))
        remote.settle()
        placement = view.placement
        for expected in ((12, 3, None, "diffuse"), (50, None, None, "beauty")):
            remote.run("source_next")
            index, clip, transport = (
                remote.settle().index,
                remote.player.clip,
                remote.player.transport,
            )
            found = clip.number(index), transport.mark_in, transport.mark_out, clip.info.layer
            assert found == expected
            assert (view.placement == placement) == (expected[0] == 12)
        assert view.zoom.fits


def test_the_probe_gives_one_difference_for_one_channel(tmp_path):
    for name, depth in (("a.exr", 2), ("b.exr", 5)):
        OpenEXR.File({}, {"Z": np.full((8, 8), depth, np.float32)}).write(str(tmp_path / name))
    with comparing(tmp_path / "a.exr", tmp_path / "b.exr") as remote:
        both = sides(remote)
        assert probe_table.of_pixel(remote.renderer, both, both.a, 1, 1)[-1].cells == ("3",)
