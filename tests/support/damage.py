"""Seeded damage, for testing parsers."""

import numpy as np

_TELLING = [0, 1, 2, 127, 128, 255, *b"09-.,e \n"]


def damaged(whole, count, seed=0):
    """That many copies: cut short, or with bytes changed, added, lost or repeated."""
    random = np.random.default_rng(seed)
    for _ in range(count):
        data = bytearray(whole)
        for _ in range(random.integers(1, 4)):
            at = int(len(data) * random.random() ** 2)  # Headers matter most.
            new = bytes([random.choice([*_TELLING, random.integers(256)])]) * random.choice([1, 4])
            kind = random.choice(["change", "add", "lose", "repeat", "cut"], p=[0.6, *[0.1] * 4])
            end = {"change": at + len(new), "lose": at + 9, "cut": len(data)}.get(kind, at)
            data[at:end] = {"change": new, "add": new, "repeat": data[at : at + 30]}.get(kind, b"")
        yield bytes(data)
