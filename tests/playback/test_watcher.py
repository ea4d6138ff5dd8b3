"""A render in progress, and a user's operator being edited."""

import numpy as np
import pytest
from movies import SIZE, Remote, Rig, picture, write_exr, write_sequence

import hdrplay


def test_new_frames_join_on_either_side_and_the_playhead_keeps_its_number(tmp_path):
    write_sequence(tmp_path, [picture(seed=5), picture(seed=6)], first=5)
    with Rig(hdrplay.open(tmp_path), {"adapt": "none"}, paused=True) as rig:
        rig.transport.seek(1)
        before = rig.settle()
        write_exr(tmp_path / "shot.0003.exr", picture(seed=3))
        write_exr(tmp_path / "shot.0007.exr", picture(seed=7))
        rig.until(lambda: len(rig.player.clip) == 5)
        assert rig.player.clip.number(rig.transport.index) == 6
        assert np.array_equal(rig.settle(), before)
        rig.transport.step(1)
        assert np.array_equal(rig.settle(), hdrplay.tonemap(picture(seed=7), adapt="none"))


def test_a_half_written_frame_is_held_over_and_then_read_again(tmp_path):
    write_sequence(tmp_path, [picture(seed=seed) for seed in range(3)])
    path = tmp_path / "shot.0002.exr"
    whole = path.read_bytes()
    path.write_bytes(whole[: len(whole) // 2])
    with Rig(hdrplay.open(tmp_path), {"adapt": "none"}, paused=True) as rig:
        rig.transport.seek(1)
        rig.settle()
        assert rig.player.prepared.index == 0
        assert "shot.0002.exr" in rig.player.problem
        path.write_bytes(whole)
        rig.until(lambda: rig.player.prepared.index == 1)
        assert rig.player.problem is None


def test_a_neighbour_rendered_again_changes_the_adapted_picture(tmp_path):
    write_sequence(tmp_path, [picture(), picture()])
    with Rig(hdrplay.open(tmp_path), {"adapt": "kang"}, paused=True) as rig:
        rig.transport.seek(1)
        rig.settle()
        average = rig.player.prepared.scene.average
        write_exr(tmp_path / "shot.0001.exr", picture(100))
        rig.until(lambda: rig.player.prepared.scene.average > 9.9 * average, 0.1)
        assert np.array_equal(rig.settle(), list(hdrplay.render(tmp_path, adapt="kang"))[1])


def test_a_saved_operator_is_reloaded_and_a_broken_one_keeps_the_last_curve(tmp_path):
    source = tmp_path / "mine.py"
    source.write_text("def curve(y):\n    return y / (1 + y)\n")
    clip = hdrplay.open(write_exr(tmp_path / "still.exr", picture()))
    with Rig(clip, {"operator": f"{source}:curve"}) as rig:
        first = rig.settle()
        source.write_text("def curve(y):\n    return y / (10 + y)\n")
        rig.until(lambda: rig.pixels().mean() < first.mean() * 0.8)
        good = rig.pixels()
        for broken, words in (("return y +", "line 2"), ("return y * missing", "missing")):
            source.write_text(f"def curve(y):\n    {broken}\n")
            rig.until(lambda words=words: words in (rig.player.problem or ""))
            assert np.array_equal(rig.pixels(), good)
        source.write_text("def curve(y):\n    return y / (1.0 + y)\n")
        rig.until(lambda: rig.player.problem is None)
        assert np.array_equal(rig.pixels(), first)


@pytest.mark.parametrize("has_slip", [False, True])
def test_after_an_edit_the_wipe_shows_the_operator_as_it_last_worked(tmp_path, has_slip):
    source = tmp_path / "mine.py"
    source.write_text("def curve(y):\n    return y / (1 + y)\n")
    still = write_exr(tmp_path / "still.exr", picture())
    with Remote(still, settings={"operator": f"{source}:curve"}) as remote:
        view = remote.controller.view
        view.size = SIZE

        def shown():
            remote.settle()
            return remote.renderer.to_array(view.composition())

        def saved(result):
            operator = remote.player.look.operator
            source.write_text(f"def curve(y):\n    return {result}\n")
            while remote.player.look.operator is operator:
                remote.session.update(remote.renderer)
            return shown()

        before = shown()
        if has_slip:
            saved("slip")
        after = saved("y / (10 + y)")
        remote.run("compare")
        wiped, half = shown(), SIZE[0] // 2
        assert remote.player.problem is None
    assert after.mean() < 0.8 * before.mean()
    assert np.array_equal(wiped, np.hstack([before[:, :half], after[:, half:]]))
    assert "before the last edit" in remote.said[-1]
