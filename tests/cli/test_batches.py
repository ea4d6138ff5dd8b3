"""Several sources in one export, --size in rows, and --skip-existing."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import imageio.v3 as imageio
import numpy as np
import pytest
from movies import eventful, picture, write_exr, write_sequence
from videos import pattern, summary

import hdrplay
from hdrplay.base import notices
from hdrplay.settings import user_file
from hdrplay.sources.discovery.sequence import SequenceClip
from hdrplay.writers import batch
from hdrplay.writers.job import Export
from hdrplay.writers.truncation import condition


def written(folder="out"):
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in sorted(files)}


def test_each_source_gets_its_name_and_its_own_default_look(run, ffmpeg):
    ffmpeg(*pattern(2), "take #2##.v1.mp4")
    for number in (1, 2):
        write_exr(Path(f"bare/{number:03d}.exr"), picture(seed=number))
    names = "shot/shot.####.exr", "take #2##.v1.mp4", "bare", "./shot"
    outcome = run("export", *names, "-o", "out/{x}/{name}/##.{name}.png")
    assert (outcome.status, outcome.err.splitlines()[-1]) == (0, "hdrplay: exported 3 of 3 sources")
    for source, name in zip(names, ("shot", "take #2##.v1", "bare"), strict=False):
        run("export", source, "-o", f"alone/{name}/##.png")
        alone = written(f"alone/{name}")
        assert written(f"out/{{x}}/{name}") == {f"{n[:2]}.{name}.png": alone[n] for n in alone}


def test_names_that_clash_take_the_folders_that_tell_them_apart(run, burnt):
    for name in ("sh010/v1/beauty", "sh010/v2/beauty", "sh010/v2/fog"):
        for number in (1, 2):
            write_exr(Path(f"{name}.{number:04}.exr"), picture())
    outcome = run("export", "sh010", "-o", "out/{name}.{shot}.mp4", "--burn-in")
    assert list(written()) == [f"{each}.{{shot}}.mp4" for each in ("fog", "v1_beauty", "v2_beauty")]
    assert {"v1/beauty.####.exr", "v2/beauty.####.exr", "fog.####.exr"} <= set(burnt)
    assert outcome.err.count("{shot} stays as it is") == 1


@pytest.mark.parametrize(
    ("words", "can_finish"), [("#.png", True), ("#.png --overwrite", False), ("a.mp4", False)]
)
def test_ctrl_c_says_how_to_finish_the_frames(run, monkeypatch, words, can_finish):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Export, "run", interrupted)
    stopped = run("export", "shot", "-o", *words.split())
    assert (stopped.status, "--skip-existing finishes" in stopped.err) == (130, can_finish)


def test_bad_sources_do_not_stop_the_rest(run):
    Path("bad.mkv").write_text("no movie")
    Path("empty").mkdir()
    write_exr(Path("still.exr"), picture())
    outcome = run(
        "export", "bad.mkv", "gone.mp4", "shot", "empty", "still.exr", "-o", "out/{name}.mp4"
    )
    assert (outcome.status, list(written())) == (1, ["shot.mp4", "still.mp4"])
    *lines, last = outcome.err.splitlines()
    assert last == "hdrplay: exported 2 of 5 sources; 3 failed: gone.mp4, empty, bad.mkv"
    assert len(lines) == 5


def test_the_summary_names_a_source_that_had_warnings(run, ffmpeg):
    ffmpeg(*pattern(25), "-g", 5, "whole.mkv")
    data = Path("whole.mkv").read_bytes()
    Path("cut.mkv").write_bytes(data[: len(data) * 3 // 4])
    outcome = run("export", "whole.mkv", "cut.mkv", "-o", "out/{name}.mp4", "--key", "0.3")
    assert outcome.status == 0
    assert "key has no effect" in outcome.err  # which is no fault of a source
    assert outcome.err.endswith("exported 2 of 2 sources; 1 had warnings: cut.mkv\n")


def test_a_warning_from_a_sources_thread_is_not_taken_for_advice_on_flags(run, monkeypatch):
    def warn_meanwhile(_exporter, track):
        if "other" in track.clip.name:
            with ThreadPoolExecutor() as thread:
                thread.submit(notices.warn, "it is cut short")

    monkeypatch.setattr(batch._Exporter, "_advise", warn_meanwhile)
    write_exr(Path("other.exr"), picture())
    outcome = run("export", "shot", "other.exr", "-o", "out/{name}.####.png")
    assert outcome.err.endswith("1 had warnings: other.exr\n")


def test_the_advice_for_a_folder_as_output_suits_the_sources(run, ffmpeg):
    ffmpeg(*pattern(2), "a.mp4")
    for name in ("cat", "dog"):
        write_exr(Path(f"photos/{name}.exr"), picture())
    for names, advice in {
        "a.mp4": "{name}.mp4",
        "shot photos": "{name}.mp4",
        "photos": "{name}.jpg",
        "shot": "frame.####.png",
        "gone": "frame.####.png",
    }.items():
        assert str(Path("out", advice)) in run("export", *names.split(), "-o", "out/").err


def test_numbered_stills_get_a_picture_each_unless_frames_are_chosen(run):
    run("export", "shot", "-o", "out/{name}.png")
    run("export", "shot/shot.0005.exr", "-o", "alone.png")
    assert list(written()) == [f"shot.{number:04d}.png" for number in range(1, 9)]
    assert written()["shot.0005.png"] == Path("alone.png").read_bytes()
    run("export", "shot", "-o", "posters/{name}.png", "--frames", "5")
    assert list(written("posters")) == ["shot.png"]


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("shot other -o out/a.mp4", 1, "put {name} in the output"),
        ("a.exr a.hdr -o out/{name}.mp4", 2, "both a.exr and a.hdr"),
        ("shot a.exr -o out/{name}.mp4 --codec prores", 2, "cannot hold prores"),
        ("shot a.exr -o out/{name}.mp4 --quality 101", 2, "0 to 100"),
        ("shot a.exr -o out/{name}.mp4 --audio a.exr", 2, "one sound file"),
        ("shot a.exr -o out/{name}.mp4 --sub a.exr", 2, "one subtitle file"),
        ("shot -o out/a.mp4 --overwrite --skip-existing", 2, "give one of them"),
        ("shot -o out/a.mp4 --size 0p", 2, "720p"),
    ],
)
def test_a_mistake_for_all_is_one_line_before_any_is_written(run, words, status, message):
    shutil.copytree("shot", "other")
    write_exr(Path("a.exr"), picture())
    shutil.copy("a.exr", "a.hdr")
    outcome = run("export", *words.split())
    assert (outcome.status, outcome.err.count("\n"), written()) == (status, 1, {})
    assert message in outcome.err


@pytest.mark.parametrize("flag", ["--overwrite", "--skip-existing"])
def test_no_output_lands_on_another_source_of_the_batch(run, flag):
    write_exr(Path("in/a.exr"), picture())
    write_exr(Path("in/a-sdr.exr"), picture(seed=1))
    write_sequence(Path("in/a"), eventful(2), first=5)
    before = written("in")
    replacing = run("export", "in/a.exr", "in/a-sdr.exr", "-o", "in/{name}-sdr.exr", flag)
    assert "it is a source" in replacing.err
    joining = run("export", "in/a.exr", "in/a", "-o", "in/{name}/shot.####.exr", flag)
    assert "it would become a frame of the source" in joining.err
    assert {name: data for name, data in written("in").items() if name[:5] != "shot/"} == before


def test_two_sources_never_share_a_frame(run):
    write_exr(Path("a/a.11.exr"), picture())
    write_exr(Path("a/a.12.exr"), picture())
    write_exr(Path("b/a1.1.exr"), picture())
    write_exr(Path("b/a1.2.exr"), picture())
    assert "another source" in run("export", "a", "b", "-o", "{name}#.png", "--overwrite").err


def test_ctrl_c_ends_the_batch_and_skip_existing_finishes_it(run, monkeypatch):
    for name in "abc":
        write_exr(Path(f"in/{name}.exr"), picture())
    words, original = ("export", "in", "-o", "out/{name}.mkv", "--key", "0.3"), Export.run

    def interrupted(job, *arguments):
        if job.tracks.a.clip.name == "b.exr":
            raise KeyboardInterrupt
        original(job, *arguments)

    with monkeypatch.context() as patch:
        patch.setattr(Export, "run", interrupted)
        stopped = run(*words)
    assert (stopped.status, list(written())) == (130, ["a.mkv"])
    assert "exported 1 of 3 sources; --skip-existing" in stopped.err
    assert stopped.err.count("key has no effect") == 1
    Path("in/a.exr").write_text("A finished movie's source is not even opened.")
    finished = run(*words, "--skip-existing")
    assert (finished.status, list(written())) == (0, ["a.mkv", "b.mkv", "c.mkv"])
    assert finished.err.endswith("exported 2 of 3 sources; 1 done already\n")


def test_skip_existing_gives_the_frames_of_one_export_and_touches_no_finished_one(run, monkeypatch):
    run("export", "shot", "-o", "out/#.png", "--adapt", "eye")
    whole = written()
    for number in (2, 7, 8):
        Path(f"out/{number}.png").unlink()
    Path("out/4.png").write_bytes(b"")
    Path("out/5.png").write_bytes(whole["5.png"][:-20])
    Path("out/6.png").write_text("precious")
    kept = Path("out/3.png").stat()
    monkeypatch.setenv("HDRPLAY_CACHE_DIR", "another machine")
    outcome = run("export", "shot", "-o", "out/#.png", "--adapt", "eye", "--skip-existing")
    assert (outcome.status, written()) == (0, whole | {"6.png": b"precious"})
    assert Path("out/3.png").stat().st_ino == kept.st_ino
    assert "6.png: it is kept, but is no .png file" in outcome.err
    assert "wrote 5 frames to out/#.png, and kept 3" in outcome.err


@pytest.mark.parametrize(
    "suffix", ["png", "jpg", "tif", "avif", "pfm", "exr", "mp4", "mov", "mkv", "webm"]
)
def test_a_file_cut_anywhere_is_not_taken_as_done(run, suffix):
    path = Path(f"a.{suffix}")
    run("export", "shot/shot.0001.exr", "-o", path)
    assert condition(path) == "whole"
    data = path.read_bytes()
    for part in (bytes(99), *(data[:end] for end in (*range(8, len(data), 61), -1))):
        path.write_bytes(part)
        assert condition(path) == "truncated", len(part)


@pytest.mark.parametrize(
    ("source", "flags", "still", "video"),
    [
        ("64x36", (), (53, 30), "54x30"),
        ("64x48", ("-vf", "setsar=4/3"), (53, 30), "54x30"),
        ("64x48", ("-display_rotation", "90"), (23, 30), "22x30"),
    ],
)
def test_rows_keep_the_displayed_shape_with_no_bars(run, ffmpeg, source, flags, still, video):
    stored = flags if flags[:1] == ("-vf",) else ()
    ffmpeg("-f", "lavfi", "-i", f"color=white:s={source}:d=0.04", *stored, "plain.mp4")
    ffmpeg(*() if stored else flags, "-i", "plain.mp4", "-c", "copy", "in.mp4")
    for out in ("a.png", "a.mp4"):
        assert run("export", "in.mp4", "-o", out, "--size", "30p").err.count("\n") == 1
    assert imageio.imread("a.png").shape[1::-1] == still
    assert video in summary("a.mp4")
    decoded = np.frombuffer(ffmpeg("-i", "a.mp4", "-f", "rawvideo", "-pix_fmt", "gray", "-"), "u1")
    assert min(imageio.imread("a.png").min(), decoded.min()) > 240


def test_rows_serve_a_comparison_and_the_settings_file(run):
    user_file.path().parent.mkdir()
    user_file.path().write_text('size = "720p"')
    side = "--compare", "shot", "--compare-mode", "side"
    run("export", "shot", "--frames", "1", "-o", "a.png", "--size", "16p", *side)
    assert imageio.imread("a.png").shape == (16, 48, 3)


def test_pack_reads_an_input_space(run):
    write_exr(Path("red.exr"), np.full((4, 4, 3), (0.6131, 0.0702, 0.0206)))  # Rec.709's, in ACEScg
    assert run("pack", "red.exr", "-o", "a.hdrm", "--input-space", "ACEScg").status == 0
    assert hdrplay.open("a.hdrm")[0].rgb()[0, 0] == pytest.approx((1, 0, 0), abs=0.01)


def test_gaps_are_filled_in_one_look_at_the_source_with_the_same_pictures(run, monkeypatch):
    looks, relisted = [], SequenceClip.relisted
    monkeypatch.setattr(SequenceClip, "relisted", lambda clip: looks.append(1) or relisted(clip))
    assert run("export", "shot", "-o", "a.#.png").status == 0
    whole, looks[:] = len(looks), []
    wanted = {path: path.read_bytes() for path in Path().glob("a.*.png")}
    for place in (0, 2, 3, 5, 7):
        sorted(wanted)[place].unlink()
    assert "wrote 5 frames" in run("export", "shot", "-o", "a.#.png", "--skip-existing").err
    assert {path: path.read_bytes() for path in wanted} == wanted
    assert len(looks) == whole
