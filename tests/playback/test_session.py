import gc
import shlex
import threading
import weakref

import imageio.v3 as imageio
import numpy as np
import pytest
from movies import Remote, eventful, picture, write_sequence

import hdrplay
from hdrplay import sources
from hdrplay.base.setting import configured
from hdrplay.cli.main import main
from hdrplay.colour.luts.chain import Chain
from hdrplay.playback import headless
from hdrplay.playback.commands.look import SetLook
from hdrplay.playback.session.export_command import export_command
from hdrplay.playback.session.session import Session
from hdrplay.renderers.cpu import CpuRenderer
from hdrplay.settings.playing import PlayOptions
from hdrplay.tonemapping import views
from hdrplay.tonemapping.look import Look


def session_of(*folders, **options):
    return Session(sources.find(folders, whole_sequence=True), Look(), PlayOptions(**options))


def settle(session):
    player, renderer = session.player, CpuRenderer()
    for _ in range(6000):
        session.update(renderer)
        session.presented()
        if player.shown_index == player.transport.index and player.prepared.settled:
            return
        threading.Event().wait(0.01)
    pytest.fail("the picture never settled")


def test_once_plays_the_whole_playlist_and_leaves_no_thread(tmp_path):
    folders = [write_sequence(tmp_path / name, eventful(6), first=10) for name in "ab"]
    with session_of(*folders, once=True, untimed=True, headless=True) as session:
        headless.run(session, CpuRenderer())
        report = session.report()
    assert (report["frames_shown"], report["frames_dropped"], report["frame"]) == (12, 0, 15)
    ours = ("hdrplay-reader", "hdrplay-watcher", "hdrplay-meter")
    assert not [thread for thread in threading.enumerate() if thread.name.startswith(ours)]


def test_a_source_that_will_not_open_changes_nothing(tmp_path, caplog):
    (tmp_path / "bad.exr").write_bytes(b"nothing")
    with session_of(write_sequence(tmp_path / "a", [picture()])) as session:
        player = session.player
        session.add([tmp_path / "bad.exr"])
        session.wait_until_open()
        assert "bad.exr" in caplog.text
        assert (session.player, len(session.playlist.items)) == (player, 1)


def test_saving_never_overwrites_and_the_copied_command_makes_the_same_picture(
    tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    arrays = eventful(6)
    with session_of(write_sequence(tmp_path / "my shot", arrays), paused=True) as session:
        player = session.player
        tuned = {"operator": "reinhard", "exposure": -1 / 3, "key": "auto", "gamut": "hue"}
        player.look = player.look.changed(tuned)
        player.transport.seek(3)
        settle(session)
        for hdr in (False, False, True):
            session.save_frame(hdr=hdr)
        command = shlex.split(export_command(session.source, session.player, session.initial_look))
    assert len(list(tmp_path.glob("hdrplay-shot-0004*.png"))) == 2
    assert np.array_equal(hdrplay.open("hdrplay-shot-0004.exr")[0].rgb(), arrays[3])
    assert main([*command[1:], "--backend", "cpu"]) == 0
    exported = imageio.imread(tmp_path / "shot-sdr" / "frame.0004.png")
    assert np.array_equal(exported, imageio.imread(tmp_path / "hdrplay-shot-0004.png"))


def test_a_source_that_is_left_frees_its_frames_at_once(tmp_path):
    folders = [write_sequence(tmp_path / name, eventful(6)) for name in "ab"]
    with session_of(*folders, paused=True) as session:
        settle(session)
        frames = [
            weakref.ref(each.a.frame) for each in session.player.prefetcher.cache.frames.values()
        ]
        gc.disable()
        try:
            for index in (1, 0):  # The worker closes the first before it opens again.
                session.open(index)
                session.wait_until_open()
            assert frames
            assert [frame for frame in frames if frame()] == []
        finally:
            gc.enable()


def test_the_copied_command_covers_frames_that_arrived_after_the_first(tmp_path):
    with session_of(write_sequence(tmp_path, [picture()]), paused=True) as session:
        write_sequence(tmp_path, [picture()] * 2, first=2)
        assert (
            len(
                hdrplay.open(
                    shlex.split(
                        export_command(session.source, session.player, session.initial_look)
                    )[2]
                )
            )
            == 3
        )


def test_play_off_screen_draws_the_subtitles_the_burn_in_and_the_channel(tmp_path):
    shot = write_sequence(tmp_path / "shot", [np.tile(picture(), (8, 8, 1))])
    (tmp_path / "a.srt").write_text("1\n00:00:00,000 --> 00:00:01,000\nHello\n")
    settings = {"channel": "b", "burn_in": True, "sub": tmp_path / "a.srt"}
    drawn = []

    class Noting(CpuRenderer):
        def draw(self, composition, target=None):
            drawn.append(composition)

    options = configured(PlayOptions(once=True, untimed=True, headless=True), settings)
    with Session(sources.find([shot], whole_sequence=True), Look(), options) as session:
        headless.run(session, Noting())
    (wanted,) = hdrplay.render(shot, backend="cpu", **settings)
    assert len(drawn[-1].overlays) > 2
    assert np.abs(CpuRenderer().to_array(drawn[-1], 32) - wanted).max() < 1e-6


def test_a_view_is_baked_away_from_the_thread_that_draws(tmp_path, monkeypatch):
    may_finish, bake = threading.Event(), views._baked
    monkeypatch.setattr(views, "_baked", lambda *given: may_finish.wait(60) and bake(*given))
    views._baking.cache_clear()
    with Remote(write_sequence(tmp_path, [picture()])) as remote:
        before = remote.settle().tone_map
        remote.run(SetLook({"view": "Un-tone-mapped"}))
        while not (remote.player.busy_with and remote.player.prepared):
            remote.session.update(remote.renderer)
        assert remote.player.busy_with == "preparing the view Un-tone-mapped"
        assert remote.player.prepared.tone_map is before
        may_finish.set()
        assert isinstance(remote.settle().tone_map.curve, Chain)
