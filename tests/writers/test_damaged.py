"""The check of an existing output reads files that anything may have happened to."""

import random

import numpy as np
import pytest

import hdrplay
from hdrplay.writers.truncation import condition


@pytest.mark.parametrize(
    "suffix", [".png", ".jpg", ".tif", ".pfm", ".exr", ".avif", ".mp4", ".mov", ".mkv", ".webm"]
)
def test_damage_gives_a_verdict_and_no_traceback(tmp_path, suffix):
    path, chance = tmp_path / f"a{suffix}", random.Random(suffix)
    hdrplay.save([np.ones((16, 16, 3))], path, backend="cpu")
    good = path.read_bytes()
    assert condition(path) == "whole"
    for _ in range(300):
        data = bytearray(good)
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(min(len(good), chance.choice((64, 400, 9999))))
            data[at] = chance.choice((0, 1, 255, chance.randrange(256)))
        path.write_bytes(data[: chance.choice((len(good), chance.randrange(len(good))))])
        assert condition(path) in ("whole", "truncated", "foreign")
