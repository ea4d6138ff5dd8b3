"""No password or token is shown or stored, and a player waits for its server."""

import json

import pytest
from movies import Rig

from hdrplay import sources
from hdrplay.base import addresses
from hdrplay.base.addresses import Address, masked
from hdrplay.cli.main import main
from hdrplay.model.input_options import InputOptions
from hdrplay.playback.engine.driver import State
from hdrplay.sources.discovery.remote import download_of
from hdrplay.sources.network.blocks import BLOCK


@pytest.mark.parametrize(
    ("whole", "shown"),
    [
        ("http://me:pw@nas:80/a/b.mkv?key=k#t", "http://nas:80/a/b.mkv"),
        ("HTTPS://token@[::1]/b.mkv;session=k", "https://[::1]/b.mkv"),
        ("http://me:p/w?#@nas/b.mkv", "http://nas/b.mkv"),
        ("http://me:p@w@nas/me@home.mkv", "http://nas/me@home.mkv"),
        ("http://nas/d/0123456789abcdef01/b.mkv", "http://nas/d/…/b.mkv"),
        ("http://nas/Series.S01.2160p/A%20Film%20of%202020.mkv",) * 2,
        ("http://nas/my film.mkv?key=k", "http://nas/my film.mkv"),
        ("smb://me:pw@nas/b.mkv", "smb://nas/b.mkv"),
    ],
)
def test_how_an_address_is_shown(whole, shown):
    assert str(Address.parse(whole)) == shown
    assert masked(f"'{whole}': no") == f"'{shown}': no"


def test_no_command_shows_or_stores_a_secret(server, capfd, private_folders, monkeypatch):
    (out := server.folder / "out").mkdir()
    monkeypatch.chdir(out)
    server.login, server.query = "me:hunter", "key=hunter"
    whole = server.url("short.mkv", server.login) + "?key=hunter"
    off_screen = "--headless", "--once", "--untimed", "--backend=cpu", "--frames=0-2"
    for status, *words in (
        (0, "info", whole, "--json"),
        (0, "export", whole, "-o", "{name}.mkv", "--backend=cpu", "--frames=0-2"),
        (0, whole, *off_screen, "--compare", whole, "--report", "report.json"),
        (1, "export", whole, whole.replace("short", "none"), "-o", "{name}.png", "--frames=0"),
        (1, "export", whole, "-o", "a.mp4", "--sub", whole),
        (1, "export", whole, "-o", "a.mp4", "--audio", whole),
        (2, "keys", whole),
    ):
        assert main([*words, "--verbose"]) == status
        assert "hunter" not in "".join(capfd.readouterr())
    assert (out / "short.mkv").exists()
    for path in (*out.iterdir(), *private_folders.rglob("*.*")):
        assert b"hunter" not in path.name.encode() + path.read_bytes()


def test_a_label_opens_its_film_in_this_run_and_its_exports(server):
    server.query = "key=hunter"
    (source,) = sources.find([server.url("short.mkv") + "?key=hunter"], whole_sequence=True)
    source.open(InputOptions()).close()
    (label,) = source.arguments
    assert label.startswith(server.url("short.mkv") + "#")
    sources.open_one([label], InputOptions()).close()
    assert json.loads(*addresses.for_child().values())[label].endswith(server.query)


@pytest.mark.parametrize("is_estimated", [True, False])
def test_the_clock_waits_for_the_server(server, is_estimated):
    server.rate = 4e6
    options = InputOptions(may_estimate=is_estimated)
    with sources.open_one([server.url("long.mkv")], options) as clip, Rig(clip) as rig:
        held, player = download_of(clip), rig.player
        held.is_patient = True
        rig.until(lambda: player.state is State.PLAYING)
        server.flowing.clear()
        rig.until(lambda: held.is_waiting and player.state is not State.PLAYING, 0.1)
        stopped_at = rig.transport.index
        rig.turn(600)
        assert (rig.transport.index, rig.transport.ended) == (stopped_at, False)
        server.flowing.set()
        rig.until(lambda: player.displayed_index > stopped_at, 0.01)
        assert rig.transport.index < stopped_at + 100
        rig.until(lambda: player.state is State.PLAYING, 0.01)
        server.status = 404
        rig.until(lambda: not rig.transport.playing, 0.1)
        assert "404" in held.failure
        assert not rig.transport.ended


def test_a_pause_fetches_a_minute_ahead(server):
    options, size = InputOptions(may_estimate=True), (server.folder / "long.mkv").stat().st_size
    with sources.open_one([server.url("long.mkv")], options) as clip, Rig(clip) as rig:
        held = download_of(clip)
        held.is_patient = True
        rig.transport.pause()
        rig.transport.seek(2500)  # of 5,000, at 25 a second
        rig.until(lambda: rig.player.displayed_index == 2500 and server.sent > size * 0.3)
        rig.until(lambda: not held._fetches and size * 0.78 // BLOCK in held._blocks)
        assert server.sent < size * 0.75
        server.status = 404
        assert clip.read(3800).size == clip.info.size
