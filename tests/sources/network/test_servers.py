"""Films on servers that work, are slow, and fail."""

import contextlib
import multiprocessing
import os
import subprocess
import sys
import threading
import time
import traceback

import numpy as np
import pytest
import videos
from server import Server

import hdrplay
from hdrplay import sources
from hdrplay.base.addresses import Address
from hdrplay.base.errors import Error
from hdrplay.model.input_options import InputOptions
from hdrplay.sources.discovery.remote import download_of
from hdrplay.sources.network import blocks, client, download
from hdrplay.sources.video.audio_track import AudioTrack

WATCHING = InputOptions(may_estimate=True)


def lumas(name):
    with hdrplay.open(name) as clip:
        return np.array([videos.luma(frame) for frame in clip])


def sound(clip, seconds):
    with contextlib.closing(AudioTrack(clip.audio_file(), 0)) as track:
        blocks = track.blocks(seconds, 48000, "stereo")
        return np.concatenate([next(blocks) for _ in range(40)])


@pytest.mark.parametrize(
    ("name", "behaviour"),
    [
        ("short.mkv", {}),
        ("short.ts", {}),
        ("short.mp4", {"has_ranges": False}),
        ("short.mp4", {"drops_after": 70_000}),
        ("short.mkv", {"longest_range": 100_000}),
    ],
)
def test_it_gives_the_frames_that_ffmpeg_does(ffmpeg, server, name, behaviour):
    vars(server).update(behaviour)
    np.testing.assert_array_equal(
        lumas(server.url(name)), videos.lumas(ffmpeg, server.folder / "short.mp4")
    )


def test_a_large_film_with_no_ranges_is_fetched_once(server, monkeypatch):
    monkeypatch.setattr(blocks, "MOST_IN_MEMORY", 2)
    server.has_ranges = False
    with hdrplay.open(server.url("short.mp4")) as clip:
        backwards = [videos.luma(clip[index]) for index in reversed(range(50))]
    np.testing.assert_array_equal(backwards[::-1], lumas(server.folder / "short.mp4"))
    assert len(server.requests) == 2  # its first bytes, and then all


@pytest.mark.parametrize("name", ["long.mkv", "long.mp4"])
def test_a_long_film_seeks_after_a_little_and_its_readers_share_that(server, name):
    with (
        sources.open_one([server.url(name)], WATCHING) as far,
        sources.open_one([server.folder / name], WATCHING) as near,
    ):
        index = near.index_at(151)
        np.testing.assert_array_equal(videos.luma(far.read(index)), videos.luma(near.read(index)))
        np.testing.assert_array_equal(sound(far, 150), sound(near, 150))
        for track in far.subtitle_tracks():
            track.load(151)
            assert len(track.cues(151, 151.1)) == 1
        assert len(far.subtitle_tracks()) == (name == "long.mkv")
    starts = [headers["Range"].partition("-")[0] for _, headers in server.requests]
    assert len(starts) - len(set(starts)) <= 2  # A fetch that is given up may begin again.
    assert server.sent < 4e6 < (server.folder / name).stat().st_size / 4


def wait_for(condition):
    give_up = time.monotonic() + 120  # only against a hang
    while not condition():
        assert time.monotonic() < give_up
        time.sleep(0.001)


def test_a_stalled_connection_is_tried_again(server, monkeypatch):
    held = download.Download(Address.parse(server.url("short.mp4")))
    monkeypatch.setattr(client, "STALL", 0.05)
    server.flowing.clear()
    threading.Thread(
        target=lambda: (wait_for(lambda: len(server.requests) > 3), server.flowing.set())
    ).start()
    assert held.open().read() == (server.folder / "short.mp4").read_bytes()


def test_a_server_that_has_gone_is_not_the_end_of_the_film(server, monkeypatch):
    monkeypatch.setattr(download, "PATIENCE", 0)
    server.rate = 4e6
    with hdrplay.open(server.url("long.mkv")) as clip:
        server.status = 503
        for count in (len, list):
            with pytest.raises(Error, match=r"long\.mkv: .*503.*open it again"):
                count(clip)
        assert not clip.is_indexed()
        with pytest.raises(Error, match="503"):
            sound(clip, 100)


def test_a_film_that_changes_is_not_mixed(server):
    (film := server.folder / "film.mkv").write_bytes((server.folder / "long.mkv").read_bytes())
    with sources.open_one([server.url("film.mkv")], WATCHING) as clip:
        os.utime(film, (1, 1))
        with pytest.raises(Error, match="changed on the server"):
            clip.read(2500)


def test_closing_frees_a_reader_from_a_silent_server(server):
    clip, errors = sources.open_one([server.url("long.mkv")], WATCHING), []
    download_of(clip).is_patient = True
    server.flowing.clear()

    def read():
        with pytest.raises(Error) as caught:
            clip.read(2500)
        errors.append(str(caught.value))

    (reader := threading.Thread(target=read)).start()
    wait_for(lambda: download_of(clip).is_waiting)
    clip.close()
    reader.join()
    assert "closed" in errors[0]


def test_ctrl_c_gets_through_ffmpeg(server, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    with sources.open_one([server.url("long.mkv")], WATCHING) as clip:
        with monkeypatch.context() as patch:
            patch.setattr(download.Download, "block", interrupt)
            with pytest.raises(KeyboardInterrupt):
                clip.read(2500)
        assert clip.read(2500).size == (64, 48)


def test_a_forked_process_has_its_own_connections(server):
    with sources.open_one([server.url("long.mkv")], WATCHING) as clip:
        child = multiprocessing.get_context("fork").Process(target=clip.read, args=[2500])
        child.start()
        child.join()
    assert child.exitcode == 0


@pytest.mark.parametrize(
    ("name", "behaviour", "message"),
    [
        ("none.mkv", {}, r"no such file \(404\)"),
        ("short.mkv", {"login": "a:b"}, r"refuses that login \(401\)"),
        ("short.mkv", {"status": 500}, r"a fault \(500\)"),
        ("short.mkv", {"drops_after": 10}, "dropped"),
        ("short.mkv", {"has_ranges": False, "has_length": False}, "how long it is"),
        ("short.mkv", {"redirects": {"/short.mkv": "short.mkv"}}, "in a circle"),
        ("short.mkv", {"redirects": {"/short.mkv": "file:///a.mkv"}}, "not HTTP"),
        ("page.mkv", {}, "a web page"),
        ("empty.mkv", {}, "empty"),
        ("concat.mkv", {}, "playlist"),
        ("a.png", {}, "only video"),
    ],
)
def test_each_fault_gets_one_line_and_no_secret(server, capfd, caplog, name, behaviour, message):
    caplog.set_level("DEBUG")
    (server.folder / "page.mkv").write_text("\n<!DOCTYPE html><p>Log in")
    (server.folder / "concat.mkv").write_text("ffconcat version 1.0\nfile short.mp4\n")
    (server.folder / "a.png").write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(100))
    (server.folder / "empty.mkv").touch()
    vars(server).update(behaviour)
    whole = server.url(name, "me:hunter") + "?key=hunter"
    with pytest.raises(Error, match=f"^{server.url(name)}: .*{message}.*; ") as caught:
        hdrplay.open(whole)
    assert "hunter" not in "".join(traceback.format_exception(caught.value)) + caplog.text
    assert capfd.readouterr() == ("", "")


def test_a_login_follows_a_redirect_only_on_its_own_server(server):
    server.login, login = "mé:p@/ss", "m%C3%A9:p%40%2Fss"
    with pytest.raises(Error, match="wants a password or a token"):
        hdrplay.open(server.url("short.mkv"))
    with Server(server.folder) as other:
        server.redirects = {"/here.mkv": "short.mkv", "/there.mkv": other.url("short.mkv")}
        for name in ("here.mkv", "there.mkv"):
            assert len(lumas(server.url(name, login))) == 50
    assert {headers["Authorization"] for _, headers in other.requests} == {None}


def test_certificates_are_checked(server, program, tmp_path, monkeypatch):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    words = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=films -addext"
    rest = "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate
    subprocess.run([program("openssl"), *words.split(), *rest], check=True, capture_output=True)
    key.write_text(key.read_text() + certificate.read_text())
    with Server(server.folder, certificate=key) as secure:
        with pytest.raises(Error, match=r"certificate is not trusted \(self.signed"):
            hdrplay.open(secure.url("short.mkv"))
        assert not secure.requests
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        client._pool.cache_clear()
        assert len(lumas(secure.url("short.mkv"))) == 50
        with pytest.raises(Error, match=r"not trusted .*mismatch"):
            hdrplay.open(secure.url("short.mkv").replace("127.0.0.1", "localhost"))
        secure.redirects = {"/a.mkv": server.url("short.mkv")}
        with pytest.raises(Error, match="from https to plain http"):
            hdrplay.open(secure.url("a.mkv"))
    client._pool.cache_clear()


def test_loopback_goes_past_a_proxy(server, monkeypatch):
    with Server(server.folder, status=502) as proxy:
        monkeypatch.setenv("http_proxy", proxy.url())
        monkeypatch.setenv("no_proxy", "")
        assert len(lumas(server.url("short.mkv"))) == 50
    assert not proxy.requests


def test_a_local_film_does_not_load_the_client(films):
    code = "import sys, hdrplay; hdrplay.open(sys.argv[1])[0]; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code, films / "short.mkv"], text=True)
    assert "av" in loaded.split()
    assert not {"urllib3", "truststore", "http.client"} & set(loaded.split())
