"""Reloads a user's operator when its file is saved."""

from dataclasses import replace
from pathlib import Path

from ...base import files, notices
from ...base.errors import Error, Pending
from ...tonemapping import operators
from ...tonemapping.look import Look


class OperatorFile:
    def __init__(self) -> None:
        self.error: Error | None = None  # why the last save could not be loaded
        self._watched: tuple[Path | None, object] = None, None  # a file and its stamp
        self._is_saved = False
        self._edit: tuple[Look, Look] | None = None  # before the last reload, and after it

    def before_edit(self, look: Look) -> Look:
        """The look with its operator as it was, if reloading that was the last change."""
        return self._edit[0] if self._edit and self._edit[1] == look else look

    def check(self) -> bool:
        """Look at the disk, and say whether the file has been saved since the last look."""
        path, known = self._watched
        stamp = files.stamp(path)
        if stamp is None or stamp == known:
            return False
        self._watched, self._is_saved = (path, stamp), True
        return True

    def refreshed(self, look: Look) -> Look:
        """The look with its operator as last saved. If that will not load, the old one stays."""
        operator = look.operator
        if operator.file is None:
            self.error = None  # The file stays watched, for when the user comes back to it.
        elif operator.file != self._watched[0]:
            self._watched, self._is_saved = (operator.file, files.stamp(operator.file)), False
        elif self._is_saved:
            self._is_saved = False
            try:
                reloaded = look.changed({"operator": operators.find(operator.name)})
                self._edit = look, replace(reloaded, maps_data=look.maps_data)
                look, self.error = self._edit[1], None
                notices.inform(f"reloaded {operator.file.name}")
            except Error as error:
                self.error, self._is_saved = error, isinstance(error, Pending)
        return look
