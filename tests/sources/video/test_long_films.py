"""A long film is watched with no scan, and still shows the right picture at every time."""

import random
import time

import numbered
import numpy as np
import pytest
import videos
from movies import Remote, Rig
from numbered import CASES, CODECS, WATCHING, bytes_read
from subtitle_files import PALETTE, display_set, grey_movie, shown, sign, written

import hdrplay
from hdrplay.cli.main import main
from hdrplay.model.input_options import InputOptions
from hdrplay.model.selection import Selection
from hdrplay.playback.commands.transport import Seek, ToggleMark
from hdrplay.playback.session.export_command import export_words
from hdrplay.sources.video.clip import VideoClip


@pytest.fixture(scope="module", params=["mkv", "mp4"])
def film(ffmpeg, tmp_path_factory, request):
    """Ten minutes that count from 0 to 249 again and again, in about 30 MB."""
    folder = tmp_path_factory.mktemp("film")
    grain = "-vf", "noise=c0s=12:allf=t", "-c:v", "libx264", "-g", 25, "-qp", 16
    ffmpeg(*numbered.pictures(250), *grain, folder / "part.mp4")
    path = folder / f"film.{request.param}"
    ffmpeg("-stream_loop", 59, "-i", folder / "part.mp4", "-c", "copy", path)
    return path


def shown_at(clip, seconds):
    if not clip.is_estimated:
        len(clip)
    return clip.read(clip.index_at(seconds))


@pytest.mark.parametrize("name", CASES)
def test_each_case_as_a_long_film(ffmpeg, seeking_cases, all_are_long, scans, name):
    numbers, seconds = CASES[name]
    path = seeking_cases / name
    times = (
        np.arange(100) / 25 if name.endswith((".ts", "ctts.mp4")) else videos.times(ffmpeg, path)
    )
    assert len(times) == len(numbers)
    middles = (times + np.append(times[1:], seconds)) / 2
    for at in random.Random(1).sample(range(len(numbers)), 12):
        with VideoClip(path, WATCHING) as clip:
            assert clip.is_estimated
            assert numbered.number(shown_at(clip, middles[at])) == numbers[at]
    with VideoClip(path, WATCHING) as clip:
        assert [numbered.number(shown_at(clip, each)) for each in middles] == list(numbers)
        assert clip.time(len(clip)) == pytest.approx(seconds, abs=0.02)
        assert clip.relisted() is None
    assert not scans


@pytest.mark.parametrize("codec", CODECS)
@pytest.mark.parametrize("every", [1, 7])
def test_wrongly_flagged_keyframes(ffmpeg, tmp_path, all_are_long, codec, every):
    def flag(serial, packet):
        packet.is_keyframe = serial % every == 0

    ffmpeg(*numbered.pictures(70), *CODECS[codec], good := tmp_path / "good.mkv")
    truth = videos.lumas(ffmpeg, good, (96, 64))
    with VideoClip(numbered.remuxed(good, tmp_path / "bad.mkv", flag), WATCHING) as clip:
        for at in random.Random(1).sample(range(70), 30):
            assert (videos.luma(shown_at(clip, at / 25 + 0.02)) == truth[at]).all(), at


def test_opening_and_seeking_read_little(film, scans):
    VideoClip(film, WATCHING).close()  # Importing reads files too.
    before = bytes_read()
    with VideoClip(film, WATCHING) as clip:
        assert (clip.known_length(), clip.is_indexed()) == (15_000, True)
        assert clip.span(Selection(start=520.2))[0] == 13_005
        for at in (13_005, 700, 14_999):
            assert numbered.number(clip.read(at)) == at % 250
        assert (clip.label(700), clip.identity(700)) == ("~700", None)
    assert bytes_read() - before < film.stat().st_size / 8
    assert not scans


def test_a_player_seeks_with_one_decoder(film, monkeypatch):
    with VideoClip(film, WATCHING) as clip:
        monkeypatch.setattr("hdrplay.sources.video.decoding.pool.Decoder", None)
        for at in (9000, 300, 14_000, 0):
            assert numbered.number(clip.read_for(at, "playhead")) == at % 250


def test_programs_get_exact_numbers(ffmpeg, tmp_path, capsys):
    path, report = tmp_path / "gap.mkv", tmp_path / "report.json"
    gap = "-vf", "select='not(between(n,100,149))'", "-fps_mode", "passthrough", "-g", 5
    ffmpeg(*numbered.pictures(650, rate=5), *gap, path)
    with hdrplay.open(path) as clip, VideoClip(path, WATCHING) as watched:
        assert (len(clip), numbered.number(clip[599]), watched.known_length()) == (600, 649, 650)
    played = str(path), "--headless", "--once", "--backend=cpu", "--start=129.8"
    assert main([*played, "--report", str(report)]) == 0
    assert '"frame": 599' in report.read_text()
    assert main([*played, "--verbose"]) == 0
    assert "decoding in software" in capsys.readouterr().err


def test_a_film_holds_few_frames_and_is_not_metered(film):
    with VideoClip(film, WATCHING) as clip, Rig(clip, headless=False) as rig:
        prefetcher = rig.player.prefetcher
        for _ in range(10):
            rig.fill()
            rig.turn(0.5)
        rig.settle()
        assert rig.transport.index > 100
        assert 25 < len(prefetcher.cached()) < 40
        assert not rig.player._meter._meter_some()
        assert max(prefetcher.recorded()) < rig.transport.index + 40


def test_playing_once_untimed_keeps_no_frame_that_it_has_shown(film):
    part = Selection(start=100, end=104)
    with hdrplay.open(film) as clip, Rig(clip, once=True, untimed=True, selection=part) as rig:

        def has_ended():
            playhead = rig.transport.index
            assert min(rig.player.prefetcher.cached(), default=playhead) >= playhead - 1
            return rig.transport.ended

        rig.until(has_ended)
        assert len(rig.shown) == 100


def test_a_picture_beside_a_gap_settles_as_an_export_does(ffmpeg, tmp_path, all_are_long):
    path = tmp_path / "gap.mkv"
    light = "eq=brightness='t/8-0.3':eval=frame,select='not(between(n,70,79))'"
    ffmpeg(*numbered.pictures(120), "-vf", light, "-fps_mode", "passthrough", "-g", 25, path)
    look = {"operator": "drago", "adapt": "shot"}
    exported = list(hdrplay.render(path, backend="cpu", dither=False, **look))
    with VideoClip(path, WATCHING) as clip, Rig(clip, look | {"dither": False}) as rig:
        assert clip.is_estimated
        for period, frame in ((85, 75), (62, 62), (74, 69)):
            rig.transport.seek(period)
            np.testing.assert_array_equal(rig.settle(), exported[frame])


@pytest.mark.parametrize("fault", ["frames share a period", "the index is wrong"])
def test_a_film_that_proves_irregular_is_scanned(ffmpeg, tmp_path, fault):
    path, stamps = tmp_path / "a.mkv", "N*200-gte(N,400)*120" + "-gte(N,402)*80"
    retimed = "-vf", f"settb=1/1000,setpts='{stamps}'", "-fps_mode", "passthrough"
    is_shared = fault == "frames share a period"
    timing = (*retimed, "-enc_time_base", "1/1000") if is_shared else ()
    ffmpeg(*numbered.pictures(700, rate=5), *timing, "-g", 10, "-bf", 0, path)
    if not is_shared:
        numbered.misplace_cues(path, range(3, 58))
    with Remote(path, input_options=WATCHING) as remote:
        assert remote.player.clip.is_estimated
        remote.run(Seek(404))
        assert numbered.number(remote.settle().frame) == 404 + is_shared
        give_up = time.monotonic() + 120  # only against a hang
        while remote.player.clip.is_estimated and time.monotonic() < give_up:
            remote.session.update(remote.renderer)
            time.sleep(0.01)
        prepared = remote.settle()
        assert numbered.number(prepared.frame) == prepared.index == 404 + is_shared
        assert len(remote.player.clip) == 700


def test_a_film_that_is_cut_short_plays_as_far_as_it_goes(film, tmp_path, caplog):
    (path := tmp_path / film.name).write_bytes(film.read_bytes()[: film.stat().st_size // 2])
    if film.suffix == ".mp4":  # Its index has to come first.
        numbered.remuxed(film, path, lambda serial, packet: None, movflags="faststart")
        path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with VideoClip(path, WATCHING) as clip:
        assert clip.is_estimated == (film.suffix == ".mkv")
        assert numbered.number(clip[-20]) == (len(clip) - 20) % 250
    assert "cut short" in caplog.text


def test_deinterlacing_needs_no_scan(ffmpeg, tmp_path, all_are_long):
    path, fields = tmp_path / "a.mkv", ("-vf", "setfield=tff", "-flags", "+ildct+ilme", "-g", 12)
    ffmpeg(*videos.pattern(60), *fields, path)
    options = InputOptions(deinterlace="auto", may_estimate=True)
    with VideoClip(path, options) as clip, hdrplay.open(path, deinterlace="auto") as scanned:
        assert clip.is_estimated
        for at in (36, 59, 0, 23, 24, 25):
            assert (videos.luma(clip[at]) == videos.luma(scanned[at])).all()


def test_marks_are_exported_by_time(film):
    with Remote(film, input_options=WATCHING) as remote:
        remote.run(Seek(13_000), ToggleMark("in"), Seek(13_009), ToggleMark("out"))
        assert remote.said[-1] == "out mark at frame ~13009"
        words = export_words(remote.session.source, remote.player, remote.player.look, "a.mp4")
    assert "--start 519.98 --end 520.38" in " ".join(words)


@pytest.mark.parametrize(("name", "codec"), [("a.mkv", "srt"), ("a.mp4", "mov_text")])
@pytest.mark.parametrize("is_listed", [True, False])
def test_subtitles_that_began_before_a_seek(
    ffmpeg, tmp_path, scans, monkeypatch, name, codec, is_listed
):
    cues = (f"{n}\n00:0{n}:10,000 --> 00:0{n}:18,000\nMinute {n}\n\n" for n in range(4))
    srt = written(tmp_path / "text.srt", "".join(cues))
    small = {"seconds": 240, "size": "32x32", "rate": 5}
    path = grey_movie(ffmpeg, tmp_path / name, "-c:s", codec, inputs=[srt], **small)
    if not is_listed:
        monkeypatch.setattr("hdrplay.sources.video.subtitle_search._PROBED", 230)
    with VideoClip(path, WATCHING) as clip:
        (track,) = clip.subtitle_tracks()
        assert shown(track, 197) == ["Minute 3"]
        assert not track.cues(0, 60)
        clip.read(clip.index_at(189))
        for seconds, text in (
            (77, ["Minute 1"]),
            (79, []),
            (10, ["Minute 0"]),
            (191, ["Minute 3"]),
        ):
            assert shown(track, seconds) == text
    assert not scans


@pytest.mark.parametrize("is_listed", [True, False])
def test_bitmap_subtitles_in_any_order(ffmpeg, tmp_path, monkeypatch, is_listed):
    green = (*PALETTE[:3], (150, 60, 70, 255), PALETTE[4])
    sets = (
        display_set(20, sign()), display_set(26), display_set(100, sign(90, 30)),
        display_set(104, sign(), palette=green, new=False), display_set(108),
    )  # fmt: skip
    (sup := tmp_path / "signs.sup").write_bytes(b"".join(sets))
    path = grey_movie(ffmpeg, tmp_path / "a.mkv", seconds=130, rate=5, inputs=[sup])
    if not is_listed:
        monkeypatch.setattr("hdrplay.sources.video.subtitle_search._PROBED", 120)

    def drawn(clip, seconds):
        (track,) = clip.subtitle_tracks()
        track.load(seconds)
        return [each.pixels.tolist() for cue in track.cues(seconds, seconds) for each in cue.read()]

    with VideoClip(path, WATCHING) as clip, hdrplay.open(path) as scanned:
        for seconds, count in ((21, 1), (70, 0), (107, 1), (101, 1), (120, 0), (25, 1)):
            assert drawn(clip, seconds) == drawn(scanned, seconds)
            assert len(drawn(clip, seconds)) == count


def test_the_player_finds_the_subtitle_at_a_seek(ffmpeg, tmp_path):
    srt = written(tmp_path / "text.srt", "1\n00:01:30,000 --> 00:01:59,000\nA long sign\n")
    movie = grey_movie(ffmpeg, tmp_path / "a.mkv", seconds=130, rate=5, inputs=[srt])
    with Remote(movie, input_options=WATCHING) as remote:
        subtitles, give_up = remote.player.subtitles, time.monotonic() + 120  # only against a hang
        subtitles.show(subtitles.tracks[0])
        remote.run(Seek(5 * 118))
        remote.settle()
        remote.controller.view.size = 320, 180
        while not remote.controller.view.composition().overlays:
            assert time.monotonic() < give_up
            time.sleep(0.01)
