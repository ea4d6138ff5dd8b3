import shutil
from pathlib import Path

import pytest

import hdrplay
from hdrplay.base.errors import UsageError
from hdrplay.base.setting import configured
from hdrplay.cli.options import read_settings_file
from hdrplay.settings import presets, user_file
from hdrplay.settings.playing import PlayOptions
from hdrplay.tonemapping import operators
from hdrplay.tonemapping.look import Look

STORED = Path(__file__).parents[1] / "stored"
TEXT = '# café\noperator = "reinhard"\nkey = 0.3\n'


def written(tmp_path, content):
    path = tmp_path / "look.toml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


@pytest.mark.parametrize("operator", sorted(operators.REGISTRY))
def test_a_look_comes_back_whole_with_the_values_of_other_operators(operator):
    look = Look().changed({"operator": operator, "exposure": 1 / 3, "bias": 0.7, "white": "inf"})
    presets.save(look, "mine")
    loaded = presets.load("mine", Look())
    assert loaded.settings() == look.settings()
    assert loaded.changed({"operator": "drago"}).settings()["bias"] == 0.7
    assert presets.names() == ["mine", "drago-paper", "ramsey-paper", "artusi-paper"]


def test_the_first_versions_preset_opens():
    found = presets.load(STORED / "preset-1.toml", Look()).settings()
    expected = {
        "operator": "reinhard", "exposure": -0.5, "ldmax": 120, "key": "auto", "white": 4,
        "adapt": "ramsey", "window_min": 3, "window_max": 40, "window_tolerance": 0.2,
        "metering": "center", "area": 0.25, "focus_x": 0.4, "focus_y": 0.6, "saturation": 0.9,
        "gamut": "hue", "transfer": "gamma", "gamma": 2.4, "dither": False, "path": "sampled",
        "sampling": "box", "samples": 512, "reuse": 4,
    }  # fmt: skip
    assert {name: found[name] for name in expected} == expected


def test_the_first_versions_settings_open():
    user_file.path().parent.mkdir()
    shutil.copy(STORED / "settings-1.toml", user_file.path())
    found = read_settings_file()
    assert found.options.keys() == {"backend", "cache", "size", "mute"}
    expected = PlayOptions(backend="cpu", cache_bytes=2**29, size=(800, 450), mute=True)
    assert configured(PlayOptions(), found.options) == expected
    assert found.look.settings()["operator"] == "hable"
    assert found.look.settings()["exposure"] == 1
    assert found.keys == {"quit": ["Ctrl+q", "Esc"], "help": ["F1"]}


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
def test_it_opens_as_editors_save_it(tmp_path, encoding, newline):
    path = written(tmp_path, TEXT.replace("\n", newline).encode(encoding))
    assert presets.load(path, Look()).settings()["key"] == 0.3


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        ("bais = 0.7", "did you mean bias?"),
        ("bias = 2", "from 0.5 to 1"),
        ("bias = nan", "from 0.5 to 1"),
        ("bias = true", "from 0.5 to 1"),
        ("bias = [0.7]", "from 0.5 to 1"),
        ("bias = 0,85\n", "use a point"),
        ('bias = "0,85"', "use a point"),
        ("operator = drago", "put quotes"),
        ("operator = “drago”", "straight quotes"),
        ('operator = "reinhart"', "did you mean reinhard?"),
        ('operator = "zhang"', "did you mean exponential?"),
        ("bias = 0.7\nbias = 0.8", "each name once"),
        ("version = 2", "newer hdrplay"),
        ("version = 0", "version = 1"),
        ("[look]\nbias = 0.7", "no setting 'look'"),
        (b"\x89PNG\r\n\x1a\n\0\0\0", "not a TOML text file"),
    ],
)
def test_a_mistake_names_the_file_and_the_way_out(tmp_path, content, advice):
    path = written(tmp_path, content)
    with pytest.raises(hdrplay.Error) as raised:
        presets.load(path, Look())
    assert str(raised.value).startswith(f"{path}: ")
    assert advice in str(raised.value)
    assert not isinstance(raised.value, UsageError)


@pytest.mark.parametrize("key", ["operator", "Operator", "OPERATOR"])
@pytest.mark.parametrize("suffix", ["", ":curve"])
def test_a_preset_cannot_run_code(tmp_path, key, suffix):
    code = tmp_path / "mine.py"
    code.write_text(f"open({str(tmp_path / 'ran')!r}, 'w')\ndef curve(y): return y")
    with pytest.raises(hdrplay.Error, match="cannot name code"):
        presets.load(written(tmp_path, f"{key} = '{code}{suffix}'"), Look())
    assert not (tmp_path / "ran").exists()


def test_a_users_operator_keeps_its_values_even_under_a_built_in_name():
    def curve(y, gamma=0.5, knee=1.0):
        return (y / (knee + y)) ** gamma

    presets.save(Look().changed({"operator": curve, "gamma": 0.3, "exposure": 2}), "mine")
    with_it = presets.load_under("mine", Look(), {"operator": curve}).settings()
    assert (with_it["gamma"], with_it["exposure"]) == (0.3, 2)
    without = presets.load_under("mine", Look(), {"operator": "drago"}).settings()
    assert (without["operator"], without["gamma"], without["exposure"]) == ("drago", 2.2, 2)
    with pytest.raises(hdrplay.Error, match="--operator"):
        presets.load("mine", Look())


def test_saving_does_not_overwrite_unless_asked():
    presets.save(Look().changed({"bias": 0.6}), "mine")
    with pytest.raises(hdrplay.Error, match="exists already"):
        presets.save(Look(), "mine")
    assert presets.load("mine", Look()).settings()["bias"] == 0.6


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        ('chache = "1G"', "did you mean cache?"),
        ('cache = "lots"', "512M or 2G"),
        ("keys = 3", "[keys]"),
        ("[keys]\nquit = 3", "in quotes"),
        ("exposure = 99", "from -32 to 32"),
    ],
)
def test_a_mistake_in_the_settings_names_their_file(content, advice):
    user_file.path().parent.mkdir()
    user_file.path().write_text(content)
    with pytest.raises(hdrplay.Error, match=r"settings\.toml") as raised:
        read_settings_file()
    assert advice in str(raised.value)
