import contextlib
import socket
import struct

import numpy as np
import pytest
import tevclient
from controlled import PATIENCE, Controlled
from hypothesis import given
from hypothesis import strategies as st
from movies import picture, write_exr
from tevclient import packet

import hdrplay
from hdrplay.base.errors import Error
from hdrplay.playback.remote import tev_packets, tev_server

RGB = ["R", "G", "B"]


@pytest.fixture
def player(tmp_path):
    with Controlled(tmp_path, "--listen", 0, "--headless", "--no-dither") as started:
        yield started


def shows(player, name):
    player.until(lambda: player.ask()["source"].endswith(name))


def is_dropped(connection):
    connection.settimeout(PATIENCE)
    with contextlib.suppress(ConnectionError):
        return connection.recv(1) == b""
    return True


def test_tiles_show_as_they_come_and_files_open_reload_and_close(player, tmp_path):
    light = picture(40, size=(200, 150))
    with tevclient.Ipc("127.0.0.1", player.port) as tev:
        tev.create_image("render", 200, 150, [*RGB, "A", "N.X", "N.Y"])
        tev.update_image("render", light[:100, 50:], RGB, x=50)
        tev.update_vector_graphics("render", [tevclient.vg_begin_path()])
        shows(player, "render")
        part = np.zeros_like(light)
        part[:100, 50:] = light[:100, 50:]
        player.until(lambda: np.array_equal(player.light(), part))
        tev.update_image("render", light, RGB)
        player.until(lambda: np.array_equal(player.light(), light))
        assert np.abs(player.picture() - hdrplay.tonemap(light) * 255).max() <= 1

        tev.create_image("render", 8, 4, ["Y"])
        tev.update_image("render", np.full((4, 8), 3.0), ["Y"])
        player.until(lambda: np.array_equal(player.light(), np.full((4, 8, 3), 3)))

        path = write_exr(tmp_path / "still.exr", picture(1))
        tev.open_image(str(tmp_path / "absent.exr"))
        tev.open_image(str(path))
        shows(player, "still.exr")
        write_exr(path, picture(2))
        tev.reload_image(str(path))
        player.until(lambda: np.array_equal(player.light(), picture(2)))
        tev.close_image(str(path))
        shows(player, "render")
        tev.close_image("render")
        shows(player, str(player.port))
    assert "absent.exr" in player.errors
    assert "dropped" not in player.errors


def test_a_bad_client_costs_only_its_own_connection(player):
    tile = packet.update_image("good", np.ones((4, 4, 3)), RGB)
    bad = [
        struct.pack("<I", 2**32 - 1),
        struct.pack("<I", 3),
        struct.pack("<I", len(tile) - 8) + tile[4:-8],
        packet.update_image("good", np.ones((4, 4, 3)), RGB, x=1),
        packet.create_image("vast", 20_000, 20_000),
        packet.create_image("negative", -1, 4),
    ]
    address = "127.0.0.1", player.port
    with socket.create_connection(address) as stalled, tevclient.Ipc(*address) as tev:
        stalled.sendall(tile[:10])
        tev.create_image("good", 4, 4, RGB)
        shows(player, "good")
        for data in bad:
            with socket.create_connection(address) as connection:
                connection.sendall(data)
                assert is_dropped(connection)
        tev.update_image("good", np.full((4, 4, 3), 2.0), RGB)
        player.until(lambda: (player.light() == 2).all())
    assert player.errors.count("a client was dropped") >= len(bad)
    assert "Traceback" not in player.errors


def test_stalled_and_surplus_clients_are_dropped_and_a_taken_port_is_named(monkeypatch):
    monkeypatch.setattr(tev_server, "STALL_SECONDS", 0.01)
    monkeypatch.setattr(tev_server, "MOST_CLIENTS", 1)
    with contextlib.closing(tev_server.TevServer(0)) as server:
        server.start(lambda _: None)
        host, port = server.address.split(":")
        assert host == "127.0.0.1"
        with (
            socket.create_connection((host, port)) as silent,
            socket.create_connection((host, port)) as stalled,
        ):
            assert is_dropped(silent)
            stalled.sendall(b"\x40\0")
            assert is_dropped(stalled)
        with pytest.raises(Error, match=f"{port}: address already in use; .* another port"):
            tev_server.TevServer(int(port))


def test_the_older_planar_updates_are_read():
    values, place = np.arange(12, dtype="<f4"), struct.pack("<4i", 1, 2, 3, 2)
    one = tev_packets.parse(bytearray(b"\3\0a\0R\0" + place + values[:6].tobytes()))
    two = tev_packets.parse(bytearray(b"\5\0a\0\2\0\0\0R\0G\0" + place + values.tobytes()))
    assert (one.left, one.top, one.tiles["R"].tolist()) == (1, 2, [[0, 1, 2], [3, 4, 5]])
    assert two.tiles["G"].tolist() == [[6, 7, 8], [9, 10, 11]]


def framed(body):
    return struct.pack("<I", len(body) + 4) + body


def test_the_older_open_packet_and_a_stride_of_0_are_shown(player, tmp_path):
    path = write_exr(tmp_path / "a:b.exr", picture(1))
    layout = struct.pack("<4i6q3f", 0, 0, 4, 2, 0, 1, 2, 0, 0, 0, 1, 2, 3)
    with socket.create_connection(("127.0.0.1", player.port)) as connection:
        connection.sendall(framed(b"\0\1" + bytes(path) + b":\0"))
        shows(player, "a:b.exr")
        connection.sendall(packet.create_image("flat", 4, 2, RGB))
        connection.sendall(framed(b"\6\1flat\0\3\0\0\0R\0G\0B\0" + layout))
        shows(player, "flat")
        player.until(lambda: (player.light() == (1, 2, 3)).all())


@pytest.mark.parametrize(
    ("sent", "path", "layer"),
    [
        ("a.exr:diffuse", "a.exr", "diffuse"),
        ("12:30/a.exr", "12:30/a.exr", ""),
        (r"C:\a.exr", r"C:\a.exr", ""),
        (r"C:\a.exr:N", r"C:\a.exr", "N"),
        ("is:there.exr", "is:there.exr", ""),
        ("is:there.exr:Z", "is:there.exr", "Z"),
    ],
)
def test_the_older_open_packet_ends_in_its_selector(sent, path, layer, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "is:there.exr").touch()
    found = tev_packets.parse(bytearray(f"\0\1{sent}\0".encode()))
    assert (found.name, found.layer) == (path, layer)


@given(
    st.lists(st.tuples(st.integers(0, 80), st.integers(0, 255)), max_size=4), st.integers(1, 140)
)
def test_a_damaged_packet_is_read_or_refused(changes, length):
    body = packet.update_image("a", np.ones((2, 2, 3)), RGB)[4:]
    for at, value in changes:
        body[at] = value
    with contextlib.suppress(tev_packets.BadPacket):
        found = tev_packets.parse(body[:length])
        for tile in getattr(found, "tiles", {}).values():
            assert tile.shape == found.size[::-1]
