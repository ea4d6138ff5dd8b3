"""A long film with no index is bisected, and still has the right picture and sound at any time."""

import contextlib
import itertools
import random
from fractions import Fraction

import numbered
import numpy as np
import pytest
import videos
from movies import Remote, until
from numbered import CODECS, WATCHING, bytes_read
from server import Server
from subtitle_files import display_set, sign

from hdrplay import sources
from hdrplay.model.input_options import InputOptions
from hdrplay.playback.commands.transport import Seek
from hdrplay.sources.video.audio_track import AudioTrack
from hdrplay.sources.video.clip import VideoClip
from hdrplay.sources.video.container.bisecting import timeline

pytestmark = pytest.mark.usefixtures("all_are_long")

FRAMES, SECONDS = 200, 8  # of a part. It beeps at 0.4 s, 2.4 s and so on.
WRAP = 2**33 / 90_000  # seconds
TS, M2TS = ("-f", "mpegts"), ("-f", "mpegts", "-mpegts_m2ts_mode", 1)


@pytest.fixture(scope="module")
def recorded(ffmpeg, tmp_path_factory):
    """`recorded(codec, clock, *arguments)` gives the bytes of a part that starts at that time."""
    folder = tmp_path_factory.mktemp("parts")
    beeps = f"aevalsrc='0.5*sin(6000*t)*between(mod(t,2),0.4,0.5)':s=48000:d={SECONDS}"

    def record(codec, clock, *arguments, times=1):
        if not (part := folder / f"{codec}.mkv").exists():
            sound = "-c:a", "libopus" if codec == "vp9" else "ac3", "-b:a", "32k"
            ffmpeg(
                *numbered.pictures(FRAMES), "-f", "lavfi", "-i", beeps, *CODECS[codec], *sound, part
            )
        (folder / "list").write_text(f"file {part.name}\nduration {SECONDS}\n" * times)
        joined = "-f", "concat", "-i", folder / "list", "-c", "copy"
        return ffmpeg(*joined, "-output_ts_offset", clock, *arguments, "-")

    return record


def written(folder, *parts):
    (path := folder / "film").write_bytes(b"".join(parts))
    return path


def assert_pictures(clip, frames, joins=(), count=12):
    assert (clip.is_estimated, clip.known_length()) == (True, frames)
    near = [join + by for join in joins for by in (1, -1, 0)]
    for at in (*random.Random(1).sample(range(frames), count), *near, frames - 1, 0):
        assert numbered.number(clip.read(clip.index_at(at / 25 + 0.02))) == at % FRAMES, at


def beeps_in(blocks, start, seconds=4):
    sound = np.zeros(0)
    while len(sound) < seconds * 8000:
        sound = np.append(sound, next(blocks))
    loud = np.flatnonzero(np.abs(sound[: seconds * 8000]) > 0.1) / 8000
    return list(start + loud[np.diff(loud, prepend=-1) > 0.2])


def assert_sound(clip, *starts):
    """Each is an odd number of seconds."""
    with contextlib.closing(AudioTrack(clip.audio_file(), 0)) as track:
        for start in starts:
            heard = beeps_in(track.blocks(start, 8000, "mono"), start)
            assert heard == pytest.approx([start + 1.4, start + 3.4], abs=0.03)


@pytest.mark.parametrize(
    ("codec", "muxer", "clocks"),
    [
        ("hevc", M2TS, (4198, 4206)),
        ("open-h264", TS, (WRAP - 9, WRAP - 1)),
        ("hevc", M2TS, (600, 600, 50_000, WRAP - 5)),
        ("h264", TS, (10, 30, 34)),
        ("h264", TS, (10,) * 12),
        ("mpeg2", ("-f", "dvd"), (300, 5)),
        ("mpeg2", ("-f", "mpeg"), (WRAP - 9, WRAP - 1)),
    ],
    ids=["disc", "wrap", "joined", "cut", "repeated", "dvd", "mpeg1"],
)
def test_broadcasts_and_discs(recorded, tmp_path, scans, codec, muxer, clocks):
    parts = {clock: recorded(codec, clock, *muxer) for clock in set(clocks)}
    frames = FRAMES * len(clocks)
    with VideoClip(written(tmp_path, *map(parts.get, clocks)), WATCHING) as clip:
        assert_pictures(clip, frames, range(FRAMES, frames, FRAMES)[:3])
        assert_sound(clip, 5, 9, SECONDS * len(clocks) - 5, 7)
        with clip.previews() as preview:
            assert numbered.number(preview(frames - 100)) == pytest.approx(100, abs=35)
        assert clip.relisted() is None
    assert not scans


def test_a_scan_unwraps_a_later_clock_too(recorded, tmp_path):
    path = written(tmp_path, recorded("hevc", 10, *TS), recorded("hevc", WRAP - 5, *TS))
    with VideoClip(path, InputOptions()) as clip:
        assert [numbered.number(frame) for frame in clip] == [*range(FRAMES)] * 2
        assert clip.time(len(clip)) == pytest.approx(2 * SECONDS)
        assert_sound(clip, 9)


@pytest.mark.parametrize(
    ("codec", "muxer"), [("vp9", ("-f", "webm", "-live", 1)), ("hevc", ("-f", "matroska"))]
)
def test_matroska_with_no_cues(recorded, tmp_path, scans, codec, muxer):
    with VideoClip(written(tmp_path, recorded(codec, 0, *muxer, times=3)), WATCHING) as clip:
        assert_pictures(clip, 3 * FRAMES)
        assert_sound(clip, 17, 1)
    assert not scans


def test_joined_webm_recordings_are_scanned(recorded, tmp_path):
    part = recorded("vp9", 0, "-f", "webm", "-live", 1)
    with VideoClip(written(tmp_path, part, part), WATCHING) as clip:
        assert (clip.is_estimated, len(clip)) == (False, 2 * FRAMES)


@pytest.mark.parametrize(
    ("codec", "muxer"), [("hevc", M2TS), ("mpeg2", ("-f", "vob")), ("vp9", ("-f", "webm"))]
)
def test_opening_and_seeking_read_little(recorded, tmp_path, scans, codec, muxer):
    path = written(tmp_path, recorded(codec, 0, *muxer, times=150))
    size = path.stat().st_size
    VideoClip(path, WATCHING).close()  # Importing reads files too.
    before = bytes_read()
    with VideoClip(path, WATCHING) as clip:
        assert (clip.known_length(), clip.is_indexed()) == (150 * FRAMES, True)
        assert numbered.number(clip.read(26_077)) == 77
        assert_sound(clip, 1043)
        assert all(clip.relisted() is None for _ in range(10))
        assert bytes_read() - before < size / 5
        before = bytes_read()
        assert numbered.number(clip.read(9133)) == 133
        assert bytes_read() - before < size / 50
    assert not scans


@pytest.mark.parametrize(("codec", "muxer"), [("hevc", M2TS), ("vp9", ("-f", "webm"))])
def test_a_server_sends_little(recorded, tmp_path, scans, codec, muxer):
    path = written(tmp_path, recorded(codec, 0, *muxer, times=150))
    with Server(tmp_path) as server, sources.open_one([server.url(path.name)], WATCHING) as clip:
        assert numbered.number(clip.read(26_077)) == 77
        assert_sound(clip, 1043)
        assert server.sent < path.stat().st_size / 2
    assert not scans


def test_a_recording_that_starts_and_ends_anywhere_and_grows(recorded, tmp_path, scans, caplog):
    whole = recorded("hevc", 7, *TS, times=2)
    start, stop = 188 * (len(whole) // 1500), 188 * (len(whole) // 250) + 50
    with VideoClip(path := written(tmp_path, bytes(3000), whole[start:stop]), WATCHING) as clip:
        first, length = numbered.number(clip[0]), len(clip)
        with path.open("ab") as file:
            file.write(whole[stop:])
        for at in (length - 6, 30, length - 20):
            assert numbered.number(clip[at]) == (first + at) % FRAMES
        assert first > 0
        assert clip[length - 1]
    assert "cut short" in caplog.text
    assert not scans


def test_another_programmes_clock_is_ignored(ffmpeg, recorded, tmp_path, scans):
    ours = written(tmp_path, recorded("h264", 0, *TS))
    other = "-itsoffset", 5, *videos.pattern(FRAMES, "32x32")
    maps = "-map", 0, "-map", 1, "-c", "copy", "-c:v:1", "mpeg2video"
    programmes = "-program", "st=0:st=1", "-program", "st=2"
    ffmpeg("-i", ours, *other, *maps, *programmes, path := tmp_path / "a.ts")
    with VideoClip(path, WATCHING) as clip:
        assert_pictures(clip, FRAMES)
    assert not scans


def test_a_jump_that_is_found_later_is_corrected(recorded, tmp_path, scans, monkeypatch):
    monkeypatch.setattr(timeline, "_AT_OPENING", 0)
    parts = recorded("h264", 10, *TS, times=20), recorded("h264", 183, *TS, times=20)
    with VideoClip(written(tmp_path, *parts), WATCHING) as clip:
        assert clip.known_length() == 40 * FRAMES + 13 * 25
        with contextlib.closing(AudioTrack(clip.audio_file(), 0)) as track:
            next(playing := track.blocks(201, 8000, "mono"))
            corrected = next(filter(None, (clip.relisted() for _ in range(10))))
            assert beeps_in(playing, 201) == pytest.approx([202.4, 204.4], abs=0.05)
        assert_pictures(corrected, 40 * FRAMES, [20 * FRAMES], count=3)
        assert numbered.number(clip.read(5077)) == 77
    assert not scans


def test_a_short_step_back_is_found_when_it_is_played(recorded, tmp_path, scans):
    parts = recorded("h264", 10, *TS, times=5), recorded("h264", 49.8, *TS, times=5)
    with Remote(written(tmp_path, *parts), input_options=WATCHING) as remote:
        first = remote.player.clip
        assert first.known_length() == 10 * FRAMES - 5
        shown = [numbered.number(first.read(at)) for at in range(920, 1020)]
        assert shown == [at % FRAMES for at in range(920, 1020)]
        until(remote, lambda: remote.player.clip is not first)
        remote.run(Seek(1500))
        assert numbered.number(remote.settle().frame) == 100
        assert remote.player.clip.known_length() == 10 * FRAMES
    assert not scans


def test_subtitles_of_a_disc(ffmpeg, recorded, tmp_path, scans):
    (sup := tmp_path / "signs.sup").write_bytes(display_set(3, sign()) + display_set(6))
    inputs = "-copyts", "-i", written(tmp_path, recorded("h264", 0, "-f", "matroska")), "-i", sup
    part = ffmpeg(*inputs, "-map", 0, "-map", 1, "-c", "copy", *M2TS, "-")
    with VideoClip(written(tmp_path, *[part] * 5), WATCHING) as clip:
        (track,) = clip.subtitle_tracks()
        for seconds, count in ((36, 1), (31, 0), (12.5, 1), (10.5, 0), (4, 1)):
            track.load(seconds)
            drawn = [each for cue in track.cues(seconds, seconds) for each in cue.read()]
            assert [each.pixels.shape[:2] for each in drawn] == [sign().shape] * count
    assert not scans


@pytest.mark.parametrize("codec", ["h264", "hevc"])
def test_stamps_in_decoding_order(ffmpeg, recorded, tmp_path, scans, codec):
    good, restamp = written(tmp_path, recorded(codec, 0, *TS)), ("-bsf:v", "setts=ts=N*3600")
    ffmpeg("-i", good, "-an", "-c", "copy", *restamp, path := tmp_path / "a.mp4")
    with VideoClip(path, WATCHING) as clip:
        assert_pictures(clip, FRAMES, range(20, 50), count=30)
    assert not scans


def test_a_browsers_uneven_frames(recorded, tmp_path, scans):
    gaps = random.Random(1).choices(range(20, 50), k=FRAMES)
    stamps = [0, *itertools.accumulate(gaps)]

    def restamp(serial, packet):
        packet.time_base, packet.pts, packet.dts = Fraction(1, 1000), stamps[serial], stamps[serial]

    even = written(tmp_path, recorded("vp9", 0, "-f", "webm"))
    with VideoClip(
        numbered.remuxed(even, tmp_path / "a.webm", restamp, live="1"), WATCHING
    ) as clip:
        for at in (*random.Random(1).sample(range(FRAMES), 20), *range(FRAMES)):
            middle = (stamps[at] + stamps[at + 1]) / 2000
            assert numbered.number(clip.read(clip.index_at(middle))) == at
        assert clip.relisted() is None
    assert not scans


def test_a_gradual_refresh_is_decoded_from_far_enough_back(ffmpeg, tmp_path, scans):
    refresh = *numbered.X264, "keyint=90:intra-refresh=1:bframes=0:scenecut=0"
    ffmpeg(*videos.pattern(500, "160x64"), *refresh, path := tmp_path / "a.ts")
    truth = videos.lumas(ffmpeg, path, (160, 64))
    for at in (365, 449, 280):
        with VideoClip(path, WATCHING) as clip:
            assert (videos.luma(clip[at]) == truth[at]).all(), at
    assert not scans
