import shutil
from pathlib import Path

import imageio.v3 as imageio
import numpy as np
import pytest
from movies import eventful, picture, write_exr, write_sequence

import hdrplay
from hdrplay.cli.main import main


@pytest.fixture(autouse=True)
def shot(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_sequence(Path("shot"), eventful(6))


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


@pytest.mark.parametrize(
    "keywords",
    [
        {"operator": "natural", "size": "64p", "bits": 16, "flip": True, "fps": 30},
        {"start": 0.08, "end": "0:00.2", "target": "hdr10", "peak": 600, "burn_in": True},
        {"compare": "shot", "compare_mode": "side", "compare_offset": -1, "channel": "g"},
    ],
)
def test_save_writes_what_export_does(keywords):
    flags = [
        f"--{name.replace('_', '-')}" + f"={value}" * (value is not True)
        for name, value in keywords.items()
    ]
    assert main(["export", "shot", "-o", "theirs/{name}.#.png", *flags]) == 0
    hdrplay.save("shot", "ours/{name}.#.png", **keywords)
    assert contents("ours") == contents("theirs")


def test_a_batch_takes_clips_and_paths_and_raises_after_the_last(caplog):
    still = write_exr(Path("still.exr"), picture())
    with pytest.raises(hdrplay.Error, match=r"exported 2 of 3 sources; 1 failed: gone\.exr"):
        hdrplay.save(["gone.exr", still, hdrplay.open("shot")], "out/{name}.mp4")
    assert sorted(contents("out")) == ["shot.mp4", "still.mp4"]
    assert "there is no such file" in caplog.text


def test_a_file_is_replaced_only_when_asked():
    hdrplay.save([picture()], "a.png")
    first = Path("a.png").read_bytes()
    with pytest.raises(hdrplay.Error, match="use overwrite=True"):
        hdrplay.save([picture(seed=1)], "a.png")
    hdrplay.save([picture(seed=1)], "a.png", skip_existing=True)
    assert Path("a.png").read_bytes() == first
    hdrplay.save([picture(seed=1)], "a.png", overwrite=True, size=(24, 16))
    assert imageio.imread("a.png").shape == (16, 24, 3)


def test_no_input_is_replaced():
    shutil.copytree("shot", "other")
    for source in ("shot", hdrplay.open("shot")):
        for out in ("shot/shot.####.exr", "other/shot.####.exr"):
            with pytest.raises(hdrplay.Error, match="is a source"):
                hdrplay.save(source, out, compare="other", overwrite=True)


@pytest.mark.parametrize(
    "keywords",
    [
        {"output": None}, {"output": "a.gif"}, {"bits": 10}, {"quality": "best"}, {"codec": 264},
        {"size": "720"}, {"on_error": "skip"}, {"audio": "gone.wav"}, {"flip": True},
        {"overwrite": True, "skip_existing": True}, {"frames": (70, 80)}, {"backend": "metal"},
    ],
    ids=str,
)  # fmt: skip
def test_bad_keywords_raise_our_error(keywords):
    with pytest.raises(hdrplay.Error):
        hdrplay.save(hdrplay.open("shot"), **{"output": "a.mp4"} | keywords)
    assert [path.name for path in Path().iterdir()] == ["shot"]


def test_an_operators_own_arguments_win_over_the_keywords():
    seen = set()

    def curve(luminance, start=0, peak=0, flip=0, burn_in=0, size=0, quality=0):
        seen.add((start, peak, flip, burn_in, size, quality))
        return luminance

    shared = {"operator": curve, "start": 1, "peak": 2, "flip": 3, "burn_in": 4, "quality": 6}
    clip = hdrplay.open("shot")
    hdrplay.save(clip, "out/#.png", size=5, **shared)
    assert np.shape(list(hdrplay.render(clip, size=5, **shared))) == (6, 32, 48, 3)
    hdrplay.tonemap(clip[0], size=5, **shared)
    assert (seen, len(contents("out"))) == ({(1, 2, 3, 4, 5, 6)}, 6)
    hdrplay.play(clip, headless=True, untimed=True, size="16p", **shared)  # Its size is its own.
    assert (1, 2, 3, 4, 0, 6) in seen
