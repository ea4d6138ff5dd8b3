"""A settled picture depends on the clip, the frame and the look, and on nothing else."""

import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from movies import SIZE, CountingClip, Rig, eventful

import hdrplay
from hdrplay.renderers.choose import open_renderer
from hdrplay.tonemapping import adaptation, operators

ARRAYS = eventful(60)
FRAME_BYTES = SIZE[0] * SIZE[1] * 12

LOOKS = st.fixed_dictionaries(
    {
        "operator": st.sampled_from(sorted(operators.REGISTRY)),
        "adapt": st.sampled_from(adaptation.ADAPT.words),
        "path": st.sampled_from(["auto", "table", "sampled"]),
        "sampling": st.sampled_from(["filtered", "halton", "box"]),
        "metering": st.sampled_from(["average", "center"]),
        "key": st.sampled_from([0.18, "ramsey", "auto"]),
        "bleaching": st.booleans(),
    }
)
MOVES = st.lists(
    st.one_of(
        st.tuples(st.just("seek"), st.integers(0, 59)),
        st.tuples(st.just("step"), st.sampled_from([-1, 1])),
        st.tuples(st.just("play"), st.sampled_from([0.04, 0.1, 0.4])),  # The longer ones drop.
        st.tuples(st.just("reverse"), st.none()),
    ),
    min_size=2,
    max_size=8,
)


def make(move, amount, rig):
    if move == "play":
        rig.transport.play()
        rig.fill()
        for _ in range(6):
            rig.turn(amount)
    elif move == "reverse":
        rig.transport.reverse()
    else:
        getattr(rig.transport, move)(amount)
    rig.turn()


@pytest.mark.parametrize("backend", ["cpu", "gl"])
@settings(max_examples=30)
@given(LOOKS, MOVES, st.sampled_from([1, 12, 1000]), st.sampled_from([None, 16]))
@pytest.mark.filterwarnings("ignore:.* has no effect")
def test_any_way_to_a_frame_gives_the_exported_picture(backend, look, moves, room, keyframes):
    clip = CountingClip(ARRAYS, keyframe_every=keyframes)
    with (
        contextlib.closing(open_renderer(backend)) as renderer,
        Rig(clip, look, renderer, cache_bytes=room * FRAME_BYTES) as rig,
    ):
        for move in moves:
            make(*move, rig)
        shown, index = rig.settle(), rig.transport.index
    (exported,) = hdrplay.render(ARRAYS, frames=(index, index), backend=backend, **look)
    assert np.array_equal(shown, exported)


@pytest.mark.parametrize("adapt", adaptation.ADAPT.words)
@pytest.mark.parametrize(
    "look",
    [{}, {"operator": "pattanaik", "bleaching": True}, {"operator": lambda y: y / (y + y.mean())}],
    ids=["drago", "pattanaik", "black box"],
)
def test_an_export_in_parts_has_no_seam(adapt, look):
    whole = list(hdrplay.render(ARRAYS, adapt=adapt, **look))
    parts = [
        picture
        for frames in ((0, 12), (13, 13), (14, 31), (32, 59))
        for picture in hdrplay.render(ARRAYS, frames=frames, adapt=adapt, **look)
    ]
    assert np.array_equal(whole, parts)
