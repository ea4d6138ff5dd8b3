"""What follows the transfer function: the user's LUT, and then the screen's profile."""

import functools
from collections.abc import Callable
from concurrent.futures import Future
from pathlib import Path

from ..base import files
from ..base.arrays import Floats
from ..base.errors import Error, cause
from ..colour import gamuts
from ..colour.display import DisplayTarget
from ..kernels import background
from .tone_map import ColourLut

_CUBE_SIZE = 65  # Its knots include those of the usual sizes, 17 and 33.

_loaded: dict[tuple[str, DisplayTarget], tuple[object, Future[ColourLut]]] = {}


def output_lut(lut: str, target: DisplayTarget) -> ColourLut | None:
    """As it was last loaded, so drawing never waits for the disk."""
    if not (lut or target.profile):
        return None
    if (lut, target) not in _loaded:
        load(lut, target)
    return background.baked(_loaded[lut, target][1], Path(lut or str(target.profile)).name)


def version(lut: str, target: DisplayTarget) -> object:
    """It changes whenever the files are loaded."""
    return _loaded.get((lut, target))


def load(lut: str, target: DisplayTarget) -> bool:
    """Read the files, unless the LUT is as it was. If that fails, the last good one stays."""
    for path in filter(None, (lut, str(target.profile or ""))):
        files.note_read(path)  # Also where an earlier run in this process has loaded it.
    known, stamp = _loaded.get((lut, target)), files.stamp(lut)
    if not (lut or target.profile) or (known and known[0] == stamp):
        return False
    _loaded[lut, target] = stamp, _baking(lut, target)
    return True


def _baking(lut: str, target: DisplayTarget) -> Future[ColourLut]:
    steps: list[Callable[[Floats], Floats]] = []
    if lut:
        from ..colour import ocio

        if not Path(lut).is_file():
            raise Error(f"{lut}: there is no such LUT; check the name")
        steps.append(ocio.function_of(ocio.from_file(lut)))
    if target.profile:
        from ..colour.icc_display import to_profile

        try:
            steps.append(to_profile(target.profile, target.primaries))
        except OSError as error:
            raise Error(f"{target.profile}: {cause(error)}; name an ICC profile") from error

    def through(codes: Floats) -> Floats:
        return functools.reduce(lambda values, step: step(values).clip(0, 1), steps, codes)

    return background.bake(ColourLut.baked, through, _CUBE_SIZE, gamuts.IDENTITY, logarithmic=False)
