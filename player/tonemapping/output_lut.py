"""What follows the transfer function: the user's LUT, and then the screen's profile."""

import functools
import os
from collections.abc import Callable
from pathlib import Path

from ..base.arrays import Floats
from ..base.errors import Error, cause, log
from ..colour import gamuts
from ..colour.display import DisplayTarget
from .tone_map import ColourLut

_CUBE_SIZE = 65  # Its knots include those of the usual sizes, 17 and 33.

_Stamp = tuple[int, int] | None
_loaded: dict[tuple[str, DisplayTarget], tuple[_Stamp, ColourLut]] = {}


def output_lut(lut: str, target: DisplayTarget) -> ColourLut | None:
    """The LUT is read again once it is saved. If it then will not load, the last one stays."""
    if not (lut or target.profile):
        return None
    key, stamp = (lut, target), _stamp(lut)
    if key not in _loaded or _loaded[key][0] != stamp:
        try:
            _loaded[key] = stamp, _baked(lut, target)
        except Error as error:
            if key not in _loaded:
                raise
            log.warning("%s", error)
            _loaded[key] = stamp, _loaded[key][1]
    return _loaded[key][1]


def check(lut: str, target: DisplayTarget) -> None:
    """Raise unless both load as they are now."""
    known = _loaded.get((lut, target))
    if (lut or target.profile) and not (known and known[0] == _stamp(lut)):
        _loaded[lut, target] = _stamp(lut), _baked(lut, target)


def _baked(lut: str, target: DisplayTarget) -> ColourLut:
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

    return ColourLut.baked(through, _CUBE_SIZE, gamuts.IDENTITY, logarithmic=False)


def _stamp(path: str) -> _Stamp:
    try:
        status = os.stat(path)  # noqa: PTH116 (It may be empty.)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size
