"""Reloads a user's operator or adaptation when its file is saved."""

import contextlib
from dataclasses import dataclass, replace
from pathlib import Path

from ...base import files, notices
from ...base.errors import Error, Pending, UsageError
from ...base.parameters import Parameter
from ...tonemapping.adaptation import ADAPT
from ...tonemapping.look import Look


@dataclass
class _Watched:
    """The file that one setting names."""

    known: tuple[Path | None, object] = None, None  # the file and its stamp
    is_saved: bool = False
    error: Error | None = None  # why the last save could not be loaded

    def check(self) -> bool:
        path, known = self.known
        stamp = files.stamp(path)
        if stamp is None or stamp == known:
            return False
        self.known, self.is_saved = (path, stamp), True
        return True

    def is_due(self, file: Path | None) -> bool:
        """Whether the file in use has been saved since this was last asked."""
        if file is None:
            self.error = None  # The file stays watched, for when the user comes back to it.
            return False
        if file != self.known[0]:
            self.known, self.is_saved, self.error = (file, files.stamp(file)), False, None
        is_saved, self.is_saved = self.is_saved, False
        return is_saved


class OperatorFile:
    def __init__(self) -> None:
        self._watched = {"operator": _Watched(), ADAPT.name: _Watched()}
        self._edit: tuple[Look, Look] | None = None  # before the last reload, and after it

    @property
    def error(self) -> Error | None:
        """Why the last save could not be loaded."""
        return next((each.error for each in self._watched.values() if each.error), None)

    def before_edit(self, look: Look) -> Look:
        """The look with its code as it was, if reloading that was the last change."""
        return self._edit[0] if self._edit and self._edit[1] == look else look

    def check(self) -> bool:
        """Look at the disk, and say whether a file has been saved since the last look."""
        return sum(each.check() for each in self._watched.values()) > 0

    def refreshed(self, look: Look, *, fails: bool = False) -> Look:
        """The look with its code as last saved. If that will not load, the old stays.

        Code that `fails` as it runs is nothing to compare an edit with, so what it replaced is.
        """
        own, before, loaded = look.own_adaptation, self.before_edit(look) if fails else look, {}
        in_use = (look.operator.name, look.operator.file), (own, own.file if own else None)
        for (setting, watched), (name, file) in zip(self._watched.items(), in_use, strict=True):
            if not (watched.is_due(file) and file):
                continue
            try:
                look, watched.error = _reloaded(look, setting, str(name)), None
                loaded[file] = file.name
            except Error as error:
                watched.error, watched.is_saved = error, isinstance(error, Pending)
        if loaded:
            self._edit = before, look
            notices.inform(f"reloaded {' and '.join(loaded.values())}")
        return look


def _reloaded(look: Look, setting: str, name: str) -> Look:
    """A tuned value stays while its parameter has the same default, and the range allows it."""
    new = replace(look.changed({setting: name}), maps_data=look.maps_data)
    tuned = {(each.name, each.default): look[each] for each in _own(look) if each in look.chosen}
    for each in _own(new):
        if (each.name, each.default) in tuned:
            with contextlib.suppress(UsageError):
                new = new.changed({each.name: tuned[each.name, each.default]})
    return new


def _own(look: Look) -> tuple[Parameter, ...]:
    of_operator = look.operator.parameters if look.operator.black_box else ()
    return *of_operator, *look.own_adaptation_parameters
