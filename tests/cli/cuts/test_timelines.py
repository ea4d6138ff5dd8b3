"""OpenTimelineIO files as sources. The library itself writes them, and says what shows when."""

import json
import socket

import numpy as np
import opentimelineio as otio
import pytest
from movies import Remote, write_exr
from opentimelineio import schema
from videos import RATE, beep, lumas, onset, pattern, samples

import hdrplay


def span(start, count, rate=24):
    time = otio.opentime.RationalTime
    return otio.opentime.TimeRange(time(start, rate), time(count, rate))


def frames(folder, available=None):
    """Frames 1001 to 1010, where the fixture puts them."""
    return schema.ImageSequenceReference(
        folder, "f.", ".exr", 1001, 1, 24, 4, available_range=available or span(1001, 10)
    )


def clip(name, media, start, count, *effects):
    media = schema.ExternalReference(media) if isinstance(media, str) else media
    made = schema.Clip(name, media, span(start, count))
    made.effects.extend(effects)
    return made


def gap(count):
    return schema.Gap(source_range=span(0, count))


@pytest.fixture
def write(run, tmp_path):
    """Each frame's value is its number, and 1000 more in `b c`."""
    for number in range(1001, 1011):
        for folder, more in (("a", 0), ("b c", 1000)):
            write_exr(tmp_path / folder / f"f.{number}.exr", np.full((8, 8, 3), number + more))

    def timeline(*tracks, sound=(), start=None):
        made = schema.Timeline("edit", global_start_time=start)
        made.tracks.extend(schema.Track(children=each) for each in tracks)
        made.tracks.extend(schema.Track(children=each, kind="Audio") for each in sound)
        (path := tmp_path / "edit" / "cut.otio").parent.mkdir(exist_ok=True)
        made.to_json_file(str(path))
        return path

    return timeline


def values(path):
    with hdrplay.open(path) as cut:
        return [round(float(frame.rgb()[0, 0, 0])) for frame in cut]


def test_trims_gaps_and_ways_to_name_media(write, tmp_path):
    from_zero = clip("c", frames("../a", span(0, 10)), 4, 2)
    assert from_zero.media_reference.frame_for_time(from_zero.source_range.start_time) == 1005
    path = write(
        [
            gap(1),
            clip("a", frames("../a/"), 1003, 2),
            gap(2),
            clip("b", frames((tmp_path / "b c").as_uri()), 1009, 2),
            from_zero,
            clip("pattern", "../b%20c/f.####.exr", 1002, 1),
            clip("resolve", "../a/f.[1001-1010].exr", 1, 1),
            clip("still", (tmp_path / "a/f.1007.exr").as_uri(), 86400, 3),
        ]
    )
    assert values(path) == [0, 1003, 1004, 0, 0, 2009, 2010, 1005, 1006, 2002, 1002, *[1007] * 3]
    drawn = list(hdrplay.render(path, backend="cpu"))
    assert not drawn[3].any()
    np.testing.assert_array_equal(
        drawn[-1], *hdrplay.render(tmp_path / "a/f.1007.exr", backend="cpu")
    )


def test_the_top_track_covers_and_nested_ones_are_trimmed(write):
    off = clip("off", frames("../b c"), 1001, 1)
    off.enabled = False
    inner = schema.Track(children=[gap(1), clip("b", frames("../b c"), 1001, 9)])
    nested = schema.Stack(children=[inner], source_range=span(3, 2))
    assert values(write([clip("a", frames("../a"), 1001, 5)], [off, gap(1), nested])) == [
        1001, 1002, 2003, 2004, 1005,
    ]  # fmt: skip


def test_time_warps(write):
    def warped(start, count, speed):
        return clip("w", frames("../a"), start, count, schema.LinearTimeWarp(time_scalar=speed))

    frozen = clip("f", frames("../a"), 1009, 2, schema.FreezeFrame())
    path = write([warped(1001, 3, 2), warped(1001, 4, 0.5), warped(1006, 2, -1), frozen])
    assert values(path) == [1001, 1003, 1005, 1001, 1001, 1002, 1002, 1006, 1005, 1009, 1009]


def test_what_cannot_be_played_is_told_and_keeps_its_time(run, write):
    one = otio.opentime.RationalTime(1, 24)
    path = write(
        [
            clip("long", frames("../a"), 1009, 3, schema.Effect(effect_name="Blur")),
            schema.Transition(in_offset=one, out_offset=one),
            clip("lost", "../nothing.mov", 0, 1),
            clip("offline", schema.MissingReference(), 0, 1),
            clip("b", frames("../b c"), 1001, 1),
        ]
    )
    assert values(path) == [1009, 1010, 1010, 0, 0, 2001]
    told = run("info", path).err
    for words in ("transitions", "effects on long", "1 frame of long", "nothing.mov", "offline is"):
        assert words in told


def test_check_finds_what_the_edit_asks_for_and_cannot_have(run, write, tmp_path):
    (tmp_path / "a/f.1003.exr").unlink()
    path = write(
        [
            gap(1),
            clip("lost", "../nothing.mov", 0, 3),
            clip("unfinished", frames("../b c"), 1009, 6),
            clip("holed", frames("../a"), 1003, 2),
        ]
    )
    outcome = run("check", path, "--json")
    assert outcome.status == 1
    findings = json.loads(outcome.out)["findings"]
    assert [(each["frame"], each["last"], each["kind"]) for each in findings] == [
        (1, 3, "missing"), (6, 9, "missing"), (10, 10, "missing"),
    ]  # fmt: skip
    assert "nothing.mov: there is no such file" in findings[0]["text"]
    with hdrplay.open(path) as cut:
        assert [each["frame"] for each in hdrplay.check(cut[5:10])] == [6]


def test_an_address_is_never_opened(run, write):
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        address = f"http://127.0.0.1:{server.getsockname()[1]}/a.mov"
        shots = [clip("a", frames("../a"), 1001, 1), clip("far", address, 0, 1)]
        outcome = run("export", write(shots, sound=[[clip("far", address, 0, 1)]]), "-o", "o.mov")
        assert outcome.status == 0
        assert "addresses are not opened" in outcome.err
        with pytest.raises(BlockingIOError):
            server.accept()


def test_video_is_trimmed_by_its_timecode_and_sound_tracks_are_mixed(run, write, ffmpeg, burnt):
    ffmpeg(*pattern(24, rate=24), *beep(0.3, 1), "-c:v", "ffv1", "-c:a", "flac", "v.mkv")
    ffmpeg(*beep(0.5, 1), "s.wav")

    def shot():
        return clip("v", schema.ExternalReference("../v.mkv", span(86400, 24)), 86406, 12)

    with hdrplay.open(write([shot()])) as cut:
        planes = [frame.pixels.planes[0][:, :64] for frame in cut]
    np.testing.assert_array_equal(planes, lumas(ffmpeg, "v.mkv")[6:18])
    assert run("export", write([gap(6), shot()]), "-o", "own.mov").status == 0
    assert onset(samples(ffmpeg, "own.mov")) == pytest.approx(0.3, abs=0.003)

    tracks = [[clip("s", "../s.wav", 11, 4)], [gap(6), shot()]]
    path = write([gap(6), shot()], sound=tracks, start=otio.opentime.RationalTime(86400, 24))
    assert run("export", path, "--burn-in", "-o", "mixed.mov").status == 0
    heard = samples(ffmpeg, "mixed.mov")
    assert onset(heard) == pytest.approx(1 / 24, abs=0.003)
    assert onset(heard[RATE // 4 :]) == pytest.approx(0.05, abs=0.003)
    assert any(each.endswith("01:00:00:06") and each.startswith("6") for each in burnt)
    assert run("export", path, "-o", "v.mkv", "--overwrite").status


def test_a_shot_steps_to_another_version_with_its_trim(write, tmp_path):
    (tmp_path / "a").rename(tmp_path / "v1")
    (tmp_path / "b c").rename(tmp_path / "v2")
    with Remote(write([gap(1), clip("sh", frames("../v1"), 1004, 2)])) as remote:
        remote.run("last_frame", "version_next")
        assert remote.settle().frame.rgb()[0, 0, 0] == 2005
        assert [each.name for each in remote.player.clip.shots()] == ["gap", "sh v2"]
        remote.run("compare_previous")
        remote.settle()
        assert remote.player.sides(remote.renderer).b.frame.rgb()[0, 0, 0] == 1005
        with pytest.raises(hdrplay.Error, match="other versions"):
            _ = remote.session.source.arguments
        remote.run("version_previous")
        assert remote.session.source.arguments[0].endswith("cut.otio")


@pytest.mark.parametrize("text", ["", "{", "[1]", '{"OTIO_SCHEMA": "Timeline.99"}', "\0\udcff"])
def test_a_damaged_file_gets_one_line(run, tmp_path, text):
    (tmp_path / "bad.otio").write_bytes(text.encode(errors="surrogateescape"))
    outcome = run("info", "bad.otio")
    assert outcome.status == 1
    assert len(outcome.err.splitlines()) == 1
    assert "bad.otio" in outcome.err
