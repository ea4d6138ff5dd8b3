"""What the player holds while it has nothing to show: a render has yet to arrive."""

import os
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from ... import sources
from ...base import notices
from ...base.errors import Error
from ...base.machine import expanded
from ...base.spelling import nearest
from ...model.clip import Clip
from ...model.input_options import InputOptions
from ...sources.arrays import ArrayClip
from ...sources.discovery import patterns
from ...sources.discovery.search import other_versions

_PERIOD = 0.4  # seconds between looks for a render's first frame
_SHAPE = (360, 640, 3)  # It only gives the window its shape.


@dataclass(eq=False)
class Placeholder:
    """A black picture, which leaves the playlist as soon as anything else opens."""

    name: str
    awaited: str | None = None  # a folder or a pattern
    reason: Error | None = None  # why that could not be opened at first
    arguments: tuple[str, ...] = ("SOURCE",)
    _once: notices.Once = field(default_factory=notices.Once)
    _looked_at: float = 0.0

    def is_due(self) -> bool:
        """Whether to look for arrivals now."""
        now = time.monotonic()
        if is_due := bool(self.awaited) and now - self._looked_at > _PERIOD:
            self._looked_at = now
        return is_due

    def open(self, input_options: InputOptions) -> Clip:
        clip = ArrayClip([np.zeros(_SHAPE, np.float32)], InputOptions())
        clip.name, clip.info = self.name, replace(clip.info, format="none")
        return clip

    def arrivals(self, input_options: InputOptions) -> Sequence[sources.Source]:
        """What is there now, once it can be opened. The first frame may be half written."""
        try:
            found = sources.find([self.awaited or ""], whole_sequence=True)
        except Error:
            return ()
        try:
            found[0].open(input_options).close()
        except Error as error:
            self._once.warn(f"{error}; still waiting")
            return ()
        return found


def listening_on(address: str) -> Placeholder:
    return Placeholder(f"listening on {address}")


def awaiting(name: str, reason: Error) -> Placeholder | None:
    """For a name that has matched nothing, if it looks like the folder of a coming render.

    A file's name, or one that is close to a name that exists, is more likely a mistake.
    """
    path = expanded(name)
    is_pattern = bool(patterns.placeholders(path.name) or patterns.has_wildcard(path.name))
    folder = path.parent if is_pattern and not os.path.lexists(path) else path
    if not name or "://" in name:
        return None
    if os.path.lexists(folder):
        is_coming = os.path.isdir(folder) and os.access(folder, os.R_OK)  # noqa: PTH112
        is_coming = is_coming and (folder is path or _is_empty(folder))
    else:
        is_folder = folder is not path or name.endswith(("/", os.sep))
        is_coming = is_folder or not (path.suffix[1:2].isalpha() or _is_misspelt(path))
        if is_coming:
            remedy = other_versions(folder) or "check the name"
            notices.inform(f"{folder} is not there yet; wait for it, or {remedy}")
    return Placeholder(f"waiting for {name}", name, reason) if is_coming else None


def _is_empty(folder: Path) -> bool:
    try:
        sources.find([folder], whole_sequence=False)
    except Error:
        return True
    return False


def _is_misspelt(path: Path) -> bool:
    """Other digits are no misspelling: `v3` is to come after `v2`."""
    try:
        names = [each.name for each in path.parent.iterdir()]
    except OSError:
        return False
    letters = [each for each in path.name if not each.isdigit()]
    others = [name for name in names if [each for each in name if not each.isdigit()] != letters]
    return nearest(path.name, others) is not None
