"""What follows the transfer function: the user's LUT, and then the screen's profile."""

import functools
from collections.abc import Callable
from concurrent.futures import Future
from pathlib import Path
from typing import NamedTuple

from ..base import files, notices
from ..base.errors import Error, cause
from ..colour.display import DisplayTarget
from ..colour.luts.chain import Chain, ChainBuilder, Function, UnsupportedError
from ..kernels import background

_CUBE_SIZE = 129  # Its knots include those of the usual sizes: 17, 33 and 65.

_loaded: dict[tuple[str, DisplayTarget], tuple[object, Future[Chain]]] = {}


class _Stage(NamedTuple):
    name: str
    add_to: Callable[[ChainBuilder], None]
    function: Function  # the same, for where no chain can follow it


def output_lut(lut: str, target: DisplayTarget) -> Chain | None:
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


def _baking(lut: str, target: DisplayTarget) -> Future[Chain]:
    stages = []
    if lut:
        from ..colour import ocio, ocio_chain

        if not Path(lut).is_file():
            raise Error(f"{lut}: there is no such LUT; check the name")
        processor = ocio.from_file(lut)
        add_to = functools.partial(ocio_chain.add_processor, processor)
        stages.append(_Stage(lut, add_to, lambda rgb: ocio.function_of(processor)(rgb)))
    if target.profile:
        from ..colour.icc_display import ScreenProfile

        try:
            profile = ScreenProfile(target.profile, target.primaries)
        except OSError as error:
            raise Error(f"{target.profile}: {cause(error)}; name an ICC profile") from error
        stages.append(_Stage(str(target.profile), profile.add_to, profile.convert))
    return background.bake(_chain, stages)


def _chain(stages: list[_Stage]) -> Chain:
    chain = ChainBuilder()
    for name, add_to, function in stages:
        try:
            add_to(extended := chain.copy())
            chain = extended
        except UnsupportedError:
            why = "it has a step that no table holds exactly"
            notices.warn(f"{why}, so it is sampled at {_CUBE_SIZE}³ colours", name)
            chain.sampled(function, _CUBE_SIZE)
    return chain.built()
