"""What follows the transfer function: the user's LUT, and then the screen's profile."""

import functools
from collections.abc import Callable
from concurrent.futures import Future
from pathlib import Path

from ..base import files
from ..base.errors import Error, cause
from ..colour.display import DisplayTarget
from ..colour.luts.chain import Chain, ChainBuilder
from ..kernels import background

_Stage = Callable[[ChainBuilder], None]

_loaded: dict[tuple[str, DisplayTarget], tuple[object, Future[Chain]]] = {}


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
    stages: list[_Stage] = []
    if lut:
        from ..colour import ocio, ocio_chain

        if not Path(lut).is_file():
            raise Error(f"{lut}: there is no such LUT; check the name")
        stages.append(functools.partial(ocio_chain.add_processor, ocio.from_file(lut)))
    if target.profile:
        from ..colour.icc_display import ScreenProfile

        try:
            profile = ScreenProfile(target.profile, target.primaries)
        except OSError as error:
            raise Error(f"{target.profile}: {cause(error)}; name an ICC profile") from error
        stages.append(profile.add_to)
    return background.bake(_chain, stages)


def _chain(stages: list[_Stage]) -> Chain:
    chain = ChainBuilder()
    for add_to in stages:
        add_to(chain)
    return chain.built()
