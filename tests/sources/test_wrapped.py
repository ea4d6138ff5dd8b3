"""A wrapped clip passes on all that it does not change."""

import numpy as np

from hdrplay.model.clip import Clip
from hdrplay.model.input_options import InputOptions
from hdrplay.sources.arrays import ArrayClip
from hdrplay.sources.wrapped import WrappedClip, layers, unsliced

FROM_OTHERS = {"fps", "is_long_film", "label", "span", "shot_at"}
OF_CUTS = {"shots", "origin", "lack", "sound_pieces"}
OF_PIXELS = {"identity", "stored_stats", "relisted"}  # Each kind of wrapper has its own.


def stored():
    return ArrayClip([np.ones((2, 2, 3), np.float32)] * 4, InputOptions())


def test_a_new_method_of_clips_is_not_forgotten():
    passed_on = {*vars(WrappedClip), *vars(WrappedClip(stored()))}
    public = {name for name in vars(Clip) if not name.startswith("_")}
    assert public - passed_on <= FROM_OTHERS | OF_CUTS | OF_PIXELS


def test_layers_lead_down_through_slices_and_wrappers():
    wrapped = WrappedClip(source := stored())
    part = (whole := wrapped[1:])[1:]
    assert list(layers(part)) == [part, whole, wrapped, source]
    assert unsliced(part) is wrapped
