"""Each setting gives one picture: in the window, an export, a saved picture and Python."""

import itertools
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageCms

import hdrplay
from hdrplay.base.parameters import Choice, Number, Switch
from hdrplay.cli.main import main
from hdrplay.settings import table
from hdrplay.tonemapping import adaptation, operators
from hdrplay.tonemapping.look import Look

pytestmark = pytest.mark.filterwarnings("ignore:.*has no effect")

WIDTH, HEIGHT = 320, 180
ROWS = {row.key: row for row in table.rows("source", "look", "colour management")}
ROWS |= {row.key: row for row in table.rows("review", "subtitles")}
for whole_look in ("operator", "preset", "no_dither"):  # They only stand for other rows.
    del ROWS[whole_look]
del ROWS["sub_language"]  # It chooses among a film's tracks, which frames do not have.
VIEW = "Un-tone-mapped"
# What cannot be worked out from a declaration. A name with a slash is a file of the fixture's.
SAMPLES = {
    "frames": (3, 4), "start": 0.1, "end": 0.1, "fps": 12, "layer": "beauty", "nits": 400,
    "input_transfer": "srgb", "input_primaries": "ap1", "input_space": "ACEScct", "view": VIEW,
    "display": "Display P3 - Display", "ocio": "ocio://cg-config-v2.2.0_aces-v1.3_ocio-v2.4",
    "lut": "/warm.cube", "icc": "/screen.icc", "target": "p3", "compare": "/b", "sub": "/a.srt",
    "channel": "b", "compare_mode": "difference", "compare_offset": 2, "compare_gain": 2,
    "sub_delay": -2, "exposure": 1, "crop": "2.39", "aspect": "4:3", "mask": "2.39",
}  # fmt: skip
SIZES = {"crop": "320x134", "aspect": "320x240"}  # of a window that the picture then fills
BESIDE = {
    "display": {"view": VIEW},
    "ocio": {"view": VIEW},
    "compare_gain": {"compare_mode": "difference"},
    "sub_delay": {"sub": "/a.srt"},
    "sub_size": {"sub": "/a.srt"},
    "sub_position": {"sub": "/a.srt"},
}


def sample_of(row):
    parameter = row.parameter
    if row.key in SAMPLES:
        return SAMPLES[row.key]
    if isinstance(parameter, Switch):
        return not parameter.default
    if isinstance(parameter, Choice):
        return next(word for word in reversed(parameter.words) if word != parameter.default)
    assert isinstance(parameter, Number), f"give {row.key} a sample"
    start = 1.0 if isinstance(parameter.default, str) else parameter.default
    return next(each for by in (2, -2) if (each := parameter.stepped(start, by)) != start)


def look_that_uses(parameter):
    """The plainest in which it has an effect."""
    others = [{}, {"path": "sampled"}, {"transfer": "gamma"}, {"metering": "center"}]
    others += [{"adapt": each} for each in adaptation.ADAPT.words]
    return next((x for x in others if parameter in Look().changed(x).active_parameters()), {})


def cases():
    """Each operator with its own settings and the commonest, and then every other setting."""
    left = dict(ROWS)
    common = ("exposure", "input_primaries", "lut", "compare", "channel", "sub", "burn_in")
    for name, operator in operators.REGISTRY.items():
        own = {each.name: sample_of(table.row_of(each)) for each in operator.tunable}
        yield name, {"operator": name} | own | {key: sample_of(ROWS[key]) for key in common}
        left = {key: row for key, row in left.items() if key not in own}
    for (key, row), name in zip(left.items(), itertools.cycle(operators.REGISTRY)):
        needed = {row.needs.name: SAMPLES[row.needs.name]} if row.needs else {}
        settings = needed | BESIDE.get(key, {}) | {key: sample_of(row)}
        look = {} if "view" in settings else {"operator": name} | look_that_uses(row.parameter)
        yield key, look | settings
    yield "log-beside-itself", {"input_space": "ACEScct", "view": VIEW, "compare": "/a"}
    yield "log-alone", {"input_space": "ACEScct", "view": VIEW}


CASES = dict(cases())


def located(settings, folder):
    def value_of(value):
        return f"{folder}{value}" if str(value).startswith("/") else value

    return {key: value_of(value) for key, value in settings.items()}


def as_words(settings):
    words = []
    for key, value in settings.items():
        has_flag = key in ROWS and table.has_flag(ROWS[key])
        words += ROWS[key].as_flag(value) if has_flag else ["--set", f"{key}={value}"]
    return words


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    import OpenEXR

    folder = tmp_path_factory.mktemp("inputs")
    y, x = np.mgrid[0 : 1 : HEIGHT * 1j, 0 : 1 : WIDTH * 1j]
    for (name, tint), number in itertools.product({"a": 1, "b": 3}.items(), range(1, 7)):
        light = np.exp2(9 * x - 9 + number / 4)[..., None]
        rgb = (light * np.dstack([y + 0.1, tint * (1.1 - y), y * 0 + 0.4])).astype(np.float32)
        (folder / name).mkdir(exist_ok=True)
        layers = {"RGB": rgb} | {f"beauty.{c}": rgb[::-1, :, 1].copy() for c in "RGB"}
        OpenEXR.File({}, layers).write(str(folder / name / f"{name}.{number:04}.exr"))
    corners = itertools.product((0, 1), repeat=3)
    rows = (f"{0.1 + 0.9 * r} {0.8 * g} {0.5 * b + 0.2 * r}" for b, g, r in corners)
    (folder / "warm.cube").write_text("\n".join(["LUT_3D_SIZE 2", *rows]))
    cues = "1\n00:00:00,000 --> 00:00:01,000\nFirst\n\n2\n00:00:01,500 --> 00:00:09,000\nSecond\n"
    (folder / "a.srt").write_text(cues)
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB"))
    (folder / "screen.icc").write_bytes(profile.tobytes())
    return folder


@pytest.fixture(scope="module", params=["gl", "cpu"])
def windows(request, folder, screen, tmp_path_factory):
    """The back end, and the folder of what its windows showed and saved."""
    out = tmp_path_factory.mktemp("windows")
    shared, size = [str(folder / "a"), "--backend", request.param], f"{WIDTH}x{HEIGHT}"
    lines = {
        name: [*shared, "--size", SIZES.get(name, size), *as_words(located(each, folder))]
        for name, each in CASES.items()
    }
    homes = {"HDRPLAY_CONFIG_DIR": str(out / "config"), "HDRPLAY_CACHE_DIR": str(out / "cache")}
    script = Path(__file__).parent / "support" / "window_pictures.py"
    subprocess.run(
        [sys.executable, script, out],
        input=json.dumps(lines).encode(),
        env=os.environ | homes | {"DISPLAY": screen},
        check=True,
    )
    return request.param, out


def codes(path):
    with Image.open(path) as image:
        return np.asarray(image).astype(int)


def rendered(source, backend, settings, preset):
    """`clip` is the name of render's first argument, so that setting goes in a preset."""
    if "clip" in settings:
        preset.write_text(f"clip = {settings['clip']}")
        settings = settings | {"preset": preset}
        del settings["clip"]
    return np.rint(255 * next(hdrplay.render(source, backend=backend, **settings)))


def test_every_way_gives_the_same_picture(windows, folder, tmp_path):
    (backend, out), apart = windows, {}
    for name, settings in CASES.items():
        settings, pattern = located(settings, folder), tmp_path / name / "f.#.png"
        words = ["export", str(folder / "a"), "-o", str(pattern), "--backend", backend]
        is_part = settings.keys() & {"frames", "start", "end"}
        assert main(words + as_words(settings) + ([] if is_part else ["--frames=1"])) == 0, name
        exported = codes(min(pattern.parent.iterdir()))
        others = {
            "window": np.load(out / f"{name}.npy"),
            "saved": codes(*(out / name).iterdir()),
            "python": rendered(folder / "a", backend, settings, tmp_path / "look.toml"),
        }
        gaps = {way: np.abs(picture - exported).max() for way, picture in others.items()}
        apart |= {(name, way): gap for way, gap in gaps.items() if gap > 1}
    assert apart == {}

    def shown(name):
        return np.load(out / f"{name}.npy").astype(int)

    assert np.ptp(shown("drago")[: HEIGHT // 2], axis=2).max() <= 1  # grey, after its LUT
    assert np.array_equal(shown("log-beside-itself"), shown("log-alone"))
    assert len({shown(name).tobytes() for name in CASES}) > 0.8 * len(CASES)
