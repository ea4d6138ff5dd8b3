"""Whatever is done to the text that people and programs write, it is read or refused in a line."""

import contextlib
import json
import math
import random
import re
import struct
from pathlib import Path

import pytest
from movies import Remote, eventful, write_sequence
from tevclient import packet

from hdrplay.base import notation
from hdrplay.base.errors import Error
from hdrplay.base.machine import config_folder
from hdrplay.cli.choosing import command_in
from hdrplay.cli.commands import parser_for
from hdrplay.cli.options import read_settings_file
from hdrplay.playback.remote import control, tev_packets
from hdrplay.playback.session import recent
from hdrplay.settings import presets
from hdrplay.tonemapping.look import Look

STORED = Path(__file__).with_name("stored")
ROUNDS = 400
ODD = [
    "inf", "-inf", "nan", "NaN", "Infinity", "1e999", "1e308", "-1", "0", "0,5", "1/0", "true",
    "null", "[]", "[1]", "[[]]", "{}", "1979-05-27", '""', '"a"', '"²"', '"٣"', r'"\u0000"',
    r'"\ud800"', '"inf"', '"+"', '"Ctrl+"', '["",1]', "{a=1}", '{"a":1}', "²", "٣", ":", "-", "--",
    "=", "9" * 400, "9" * 5000, "\n", "\ufeff", "",
]  # fmt: skip


def damaged(text, rounds=ROUNDS):
    """Copies with a word or two replaced, and some of those cut short or with a byte changed."""
    words, dice = re.findall(r'"[^"]*"|[\w.-]+|.', text, re.DOTALL), random.Random(1)
    places = [at for at, word in enumerate(words) if re.search(r"\w", word)]
    for _ in range(rounds):
        changed = words.copy()
        for at in dice.choices(places, k=dice.randint(1, 2)):
            changed[at] = dice.choice(ODD if dice.random() < 0.8 else words)
        data = bytearray("".join(changed).encode())
        if data and dice.random() < 0.2:
            data[dice.randrange(len(data))] = dice.randrange(256)
        yield bytes(data[: dice.randint(0, len(data))] if dice.random() < 0.1 else data)


@contextlib.contextmanager
def read_or_refused(naming=""):
    try:
        yield
    except Error as error:
        assert naming in str(error)  # noqa: PT017


def versions_of(name, path):
    path.parent.mkdir(parents=True, exist_ok=True)
    for data in damaged((STORED / name).read_text(encoding="utf-8")):
        path.write_bytes(data)
        yield path


def test_a_preset(tmp_path):
    for path in versions_of("preset-1.toml", tmp_path / "look.toml"):
        with read_or_refused("look.toml"):
            json.dumps(presets.load(path, Look()).settings(), allow_nan=False)


def test_the_settings_file():
    for _ in versions_of("settings-1.toml", config_folder() / "settings.toml"):
        with read_or_refused("settings.toml"):
            read_settings_file()


def test_the_recent_list():
    for _ in versions_of("recent-1.toml", config_folder() / "recent.toml"):
        visits = recent.load()
        assert all(math.isfinite(seconds) and "\0" not in path for path, seconds, _ in visits)
        recent.remember([])
        assert {each.path for each in recent.load()} == {each.path for each in visits}


@pytest.mark.parametrize(
    ("parse", "text"),
    [
        (notation.parse_size, "1920 x 1080"),
        (notation.parse_size, "720p"),
        (notation.parse_frames, "-5 - 1100"),
        (lambda text: notation.parse_time("start", text), "0:01:23.5"),
        (notation.parse_bytes, "1.5 GiB"),
        (notation.parse_fps, "24000/1001"),
    ],
)
def test_notation(parse, text):
    for data in damaged(text):
        with read_or_refused(" cannot be "):
            assert not re.search("inf|nan", str(parse(data.decode(errors="surrogateescape"))))


def test_a_command_line():
    line = "--exposure 1 export shot --output a.mp4 --set bias=0.7 --flags --size=720p"
    for data in damaged(line, 100):
        with read_or_refused():
            name, words = command_in(data.decode(errors="surrogateescape").split(" "))
            parser_for(name).read(words)


def test_a_request_to_control(tmp_path):
    settings = {"operator": "reinhard", "exposure": 1, "key": "auto", "channel": "g"}
    line = json.dumps({"set": settings, "seek": 2, "action": "frame_back"})
    with Remote(write_sequence(tmp_path, eventful(3)), headless=True) as remote:
        for data in damaged(line, 3 * ROUNDS):
            with read_or_refused():
                for command in control._parsed(data):
                    command.run(remote.controller)
            json.dumps(remote.player.look.settings(), allow_nan=False)


@pytest.mark.parametrize(
    "body",
    [
        packet.create_image("a", 2, 2, ["R", "G"])[4:],
        b"\0\1a.exr:N\0",
        b"\7\1a.exr\0N\0",
        b"\3\0a\0R\0" + struct.pack("<4i2f", 0, 0, 2, 1, 1, 1),
        b"\6\0a\0\1\0\0\0R\0" + struct.pack("<4i2qf", 0, 0, 2, 2, 0, 0, 1),
    ],
    ids=["create", "open", "open a layer", "update", "stride 0"],
)
def test_a_packet_of_tevs(body):
    dice = random.Random(1)
    for _ in range(ROUNDS):
        changed = bytearray(body)
        for at in dice.choices(range(len(body)), k=3):
            changed[at] = dice.choice([0, 1, 5, 6, 0x7F, 0xFF])
        with contextlib.suppress(tev_packets.BadPacket):
            found = tev_packets.parse(changed[: dice.randint(1, 3 * len(body))])
            for tile in getattr(found, "tiles", {}).values():
                assert tile.shape == found.size[::-1]
