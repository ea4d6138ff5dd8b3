"""Esc backs out one step at a time, and never loses a playlist."""

from movies import Remote, eventful, write_sequence


def test_with_a_playlist_it_never_quits(tmp_path):
    with Remote(*(write_sequence(tmp_path / name, eventful(2)) for name in "ab")) as remote:
        remote.settle()
        for name in ("playlist", *["escape"] * 4):
            remote.run(name)
        assert not remote.session.finished
        assert not remote.controller.view.shown
        remote.run("quit")
        assert remote.session.finished


def test_it_closes_the_tools_before_it_quits(tmp_path):
    with Remote(write_sequence(tmp_path / "a", eventful(2))) as remote:
        remote.settle()
        for name in ("histogram", "probe", "waveform", "escape"):
            remote.run(name)
        assert not remote.session.finished
        assert not remote.controller.view.shown
        remote.run("escape")
        assert remote.session.finished
