"""Seeded damage to the colour tags that pictures carry gives usable tags, or a notice."""

import numpy as np
import pytest
from damage import damaged
from photos import exif_bytes, profile

from hdrplay.colour.icc_source import from_profile
from hdrplay.colour.interop import from_interop_id
from hdrplay.sources.images._exif import from_exif


@pytest.mark.filterwarnings("ignore::UserWarning")  # pytest undoes the reader's own filter.
@pytest.mark.parametrize(
    ("parse", "whole"),
    [
        (from_profile, profile(1.8)),
        (from_profile, profile(np.linspace(0, 1, 16) ** 2)),
        (from_exif, exif_bytes(0xFFFF, "R98", 1.8)),
        (lambda data: from_interop_id(data.decode("latin-1")), b"ocio:g22_rec709_scene"),
    ],
    ids=["gamma", "table", "exif", "interop"],
)
def test_damage(parse, whole):
    for data in damaged(whole, 300):
        if (tags := parse(data)) and tags.curve:
            with np.errstate(all="ignore"):
                assert tags.curve(np.full((1, 1, 3), 0.5)).shape == (1, 1, 3)
