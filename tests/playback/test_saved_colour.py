import time

import pytest
import videos
from movies import picture, write_exr

from hdrplay import sources
from hdrplay.cli.main import main
from hdrplay.playback.session.session import Session
from hdrplay.renderers.cpu import CpuRenderer
from hdrplay.settings.playing import PlayOptions
from hdrplay.tonemapping.look import Look


@pytest.mark.parametrize(
    ("target", "tags"), [("hdr10", "rgb48be(pc, gbr/bt2020/smpte2084"), ("p3", "smpte432")]
)
def test_a_saved_frame_is_the_export_for_its_target(tmp_path, monkeypatch, target, tags):
    monkeypatch.chdir(tmp_path)
    still, renderer = write_exr(tmp_path / "still.exr", picture()), CpuRenderer()
    look = Look().changed({"target": target})
    with Session(
        sources.find([still], whole_sequence=True), look, PlayOptions(paused=True)
    ) as session:
        deadline = time.monotonic() + 90
        while not (session.player.prepared and session.player.prepared.settled):
            assert time.monotonic() < deadline
            session.update(renderer)
            time.sleep(0.005)
        session.save_frame(hdr=False)
    [saved] = tmp_path.glob("hdrplay-*.png")
    assert tags in videos.summary(saved)
    assert not main(["export", str(still), "-o", "a.png", "--target", target, "--backend", "cpu"])
    assert saved.read_bytes() == (tmp_path / "a.png").read_bytes()
