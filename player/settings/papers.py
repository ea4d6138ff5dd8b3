"""The built-in presets: each paper's method, without the guards and the look-ahead that we add."""

from ..base.parameters import Value
from ..tonemapping.look import DITHER, Look
from ..tonemapping.operators.pattanaik import RODS

_METHODS: dict[str, dict[str, Value]] = {
    "drago-paper": {"operator": "drago", "adapt": "drago", "headroom": 1},
    "ramsey-paper": {"operator": "reinhard", "adapt": "ramsey", "key": "ramsey"},
    # This operator has its own time course. The adaptation only spans the frames that it reads.
    "artusi-paper": {
        "operator": "pattanaik",
        "path": "sampled",
        "adapt": "eye",
        "tau_light": RODS.neural_seconds,
        "tau_dark": RODS.neural_seconds,
    },
}
NAMES = tuple(_METHODS)


def settings(name: str) -> dict[str, Value]:
    """With the defaults too, so that no earlier tuning stays. Dither is no part of a method."""
    every = Look().changed(_METHODS[name]).settings()
    return {key: value for key, value in every.items() if key != DITHER.name}
