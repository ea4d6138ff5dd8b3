"""Adaptation over time: from the statistics of nearby frames to the scene."""

from collections.abc import Mapping

from ..parameters import Choice, Parameter, Value
from ..scene import History, Scene

ADAPT = Choice("adapt", "none", "How the picture follows changes of light.", words=("none",))
METERING = Choice("metering", "average", "Which part of the frame counts.", words=("average",))
PARAMETERS: tuple[Parameter, ...] = (ADAPT, METERING)


def active_parameters(values: Mapping[str, Value]) -> tuple[Parameter, ...]:
    """Those of PARAMETERS that have an effect, given the chosen adaptation and metering."""
    return PARAMETERS


def adapt(history: History, index: int, values: Mapping[str, Value]) -> Scene:
    """The scene for a frame. `values` covers PARAMETERS."""
    stats = history.stats(index)
    if stats is None or not stats.lit:
        return Scene(1, 1, 1, 1, history.nits)
    figures = stats.average, stats.mean, stats.minimum, stats.peak
    return Scene(*figures, history.nits, (stats,), (1.0,), (stats.average,))


def reach(values: Mapping[str, Value], fps: float) -> tuple[int, int]:
    """How many frames behind and ahead `adapt` usually asks for, so they can be read early."""
    return 0, 0


def starts_shot(history: History, index: int) -> bool:
    """Whether there is a cut between this frame and the one before."""
    return False
