import random
from pathlib import Path

import pytest

import hdrplay
from hdrplay.sources import images
from hdrplay.sources.discovery.source import MOVIE_SUFFIXES


@pytest.mark.parametrize(
    ("command", "status", "words"),
    [
        ("nowhere.exr --headless", 1, "nowhere.exr"),
        ("export junk.exr -o a.png", 1, "junk.exr"),
        ("info notes.txt", 1, "notes.txt"),
        ("shot --bias 2", 2, "from 0.5 to 1"),
        ("shot --bias 0,8", 2, "use a point"),
        ("shot --exposure nan", 2, "from -32 to 32"),
        ("shot --operator dragon", 2, "did you mean drago?"),
        ("shot --adapt ramsay", 2, "did you mean ramsey?"),
        ("shot --set bais=1", 2, "did you mean bias?"),
        ("shot --set bias", 2, "NAME=VALUE"),
        ("shot --set bias=0.7 ldmax=200", 2, "--set ldmax=200"),
        ("shot --set bias=0.7,ldmax=200", 2, "repeat --set"),
        ("shot --exposur 1", 2, "did you mean --exposure?"),
        ("shot --size 0x10", 2, "1920x1080"),
        ("shot --size 720", 2, "'720'; did you mean 720p?"),
        ("shot --size big", 2, "1920x1080 or 720p"),
        ("shot --fs", 2, "did you mean --fullscreen?"),
        ("export shot -o a.mp4 --fs", 2, "no option --fs; see"),
        ("shot --sub-file=a.srt", 2, "did you mean --sub?"),
        ("shot --brightness 10", 2, "did you mean --exposure?"),
        ("convert shot a.mp4", 2, "did you mean export?"),
        ("encode shot -o a.mp4", 2, "did you mean export?"),
        ("shot --headless --audio 2", 1, "no sound track 2; give --audio a file"),
        ("export shot -o a.png --operator ~no-such-user/a.py", 1, "~no-such-user/a.py"),
        ("export shot -o a.png --icc ~no-such-user/a.icc", 1, "~no-such-user/a.icc"),
        ("export shot -o a.png --lut ~no-such-user/a.cube", 1, "~no-such-user/a.cube"),
        ("shot --cache lots", 2, "512M"),
        ("shot --fps 0", 2, "23.976"),
        ("shot --nits -1", 2, "nits cannot be"),
        ("shot --frames 5-2", 2, "1001-1100"),
        ("shot --frames 50-60 --headless", 1, "choose from 1-8"),
        ("shot --backend vulkan", 2, "backend cannot be 'vulkan'; choose from"),
        ("shot --operator hable --path shader", 2, "no shader path"),
        ("shot --preset absent", 1, "no such preset"),
        ("shot --headless --once --report notes.txt", 1, "--overwrite"),
        ("shot --headless --once --audio absent.wav", 1, "absent.wav"),
        ("exprot shot -o a.mp4", 2, "did you mean export?"),
        ("benchmark", 2, "did you mean bench?"),
        ("Version", 2, "did you mean --version?"),
        ("--verbose version", 2, "did you mean --version?"),
        ("--exposure 1 exprot shot", 2, "did you mean export?"),
        ("--fullscreen export shot -o a.mp4", 2, "no option --fullscreen"),
        ("--preset info shot --headless", 1, "info: there is no such preset"),
        ("--headless -- info", 1, "info: there is no such"),
        ("shot --output=a.mp4", 2, "hdrplay export"),
        ("paly shot", 2, "did you mean play?"),
        ("info shto", 1, "did you mean shot?"),
        ("shot --gamut hue", 2, "write --set gamut=VALUE"),
        ("shot --force", 2, "no option --force; see hdrplay --help-all"),
        ("shot --operator fattal", 2, "choose from aces"),
        ("shot --size", 2, "--size needs a value"),
        ("export shot -o a.mp4 --quality best", 2, "quality cannot be 'best'; give a number"),
        ("shot -o a.mp4", 2, "hdrplay export"),
        ("export shot -o a.hdrm", 2, "hdrplay pack"),
        ("export shot -o out/", 2, "frame.####.png"),
        ("export shot", 2, "-o"),
        ("export shot -o a.png", 2, "a.####.png"),
        ("export shot -o a.####.bmp", 2, "names no format"),
        ("export shot -o a.####.png --codec h264", 2, "for video"),
        ("export shot -o shot/shot.####.exr --overwrite", 1, "it is a source"),
        ("export shot -o notes.txt/a.####.png", 1, "cannot write"),
        ("export shot -o a.####.png --operator bad.py:curve", 1, "line 2"),
        ("shot --headless --once --operator bad.py:curve", 1, "line 2"),
    ],
)
def test_a_mistake_gets_one_line_and_a_status(run, command, status, words):
    Path("junk.exr").write_bytes(b"v/1\x01 and then nothing of use")
    Path("notes.txt").write_text("to do")
    Path("bad.py").write_text("def curve(y):\n    return 1 / 0\n")
    outcome = run(*command.split())
    (line,) = [each for each in outcome.err.splitlines() if "compiling" not in each]
    assert (outcome.status, outcome.out) == (status, "")
    assert line.startswith("hdrplay: ")
    assert words in line
    assert Path("notes.txt").read_text() == "to do"
    assert not list(Path().glob("a.*"))


def test_flags_may_come_before_the_command(run):
    assert run("--json", "--frames", "2-3", "info", "shot").json
    Path("export").mkdir()
    assert run("--exposure", "-1", "--frames=1", "export", "shot", "-o", "a.png").status == 0
    Path("shot").rename("info")
    assert "8 frames shown" in run("--headless", "--once", "--untimed", "info").err


def test_a_setting_that_does_nothing_says_so(run):
    outcome = run("export", "shot/shot.0001.exr", "-o", "a.png", "--key", "0.3")
    assert outcome.status == 0
    assert "key has no effect" in outcome.err


@pytest.mark.parametrize("name", ["-a.exr", "--b.exr", "[red]c: 100% #1 é 日本.exr"])
def test_an_awkward_name_is_neither_an_option_nor_markup(run, name):
    if ":" in name and Path().absolute().drive:
        name = name.replace(":", "")
    Path("shot/shot.0001.exr").rename(name)
    assert run("info", name).out.splitlines()[0] == name
    assert run("export", name, "-o", "-out.png", "--exposure", "-1e-1").status == 0
    assert Path("-out.png").is_file()


@pytest.mark.parametrize("suffix", sorted(MOVIE_SUFFIXES | images.suffixes() - {""}))
def test_noise_under_a_known_suffix_is_called_damaged(tmp_path, suffix):
    (path := tmp_path / f"a{suffix}").write_bytes(random.Random(1).randbytes(3000))
    with pytest.raises(hdrplay.Error, match=rf"a\{suffix}: .*damaged.*; .* again"):
        hdrplay.open(path)


@pytest.mark.parametrize(
    ("words", "remedy"),
    [
        ("sh010/v3", "there is no such folder; choose from v1, v2"),
        ("sh010/v3/a.####.exr", "choose from v1, v2"),
        ("shot --resume", "--skip-existing finishes"),
        ("shot --flags='", "a quote is left open"),
    ],
)
def test_a_slip_in_an_export_gets_the_way_out(run, tmp_path, words, remedy):
    for name in ("v1", "v2", "cache"):
        (tmp_path / "sh010" / name).mkdir(parents=True)
    assert remedy in run("export", *words.split(), "-o", "a.mp4").err


def test_a_range_given_for_pictures_is_said_to_go_unused(run):
    assert run("info", "shot", "--input-range", "full").err.count("is for video") == 1
