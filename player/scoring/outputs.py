"""The files that a score is saved in: its table and its contact sheet."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..base import files
from ..base.arrays import Array
from ..base.errors import UsageError
from ..writers import images
from ..writers.guard import InputFiles
from . import tables
from .sheet import contact_sheet

_SHEET_SUFFIXES = (".png", ".jpg", ".jpeg", ".tif", ".tiff")


@dataclass(frozen=True)
class Outputs:
    table: Path | None
    sheet: Path | None
    overwrite: bool

    def check(self, inputs: InputFiles) -> None:
        """Raise now if either could not be written, before anything is measured."""
        kinds: list[tuple[Path | None, str, Collection[str]]] = [
            (self.table, "table", tables.FORMATS),
            (self.sheet, "sheet", _SHEET_SUFFIXES),
        ]
        for path, kind, suffixes in kinds:
            if path is None:
                continue
            inputs.refuse([path])
            if path.suffix.lower() not in suffixes:
                raise UsageError(
                    f"{path}: a {kind} cannot be saved in that format; use {', '.join(suffixes)}"
                )
            files.refuse_existing(path, overwrite=self.overwrite)
            files.refuse_unwritable(path)

    def write(self, rows: tables.Rows, tiles: Sequence[Array | None]) -> None:
        """With nothing measured, any earlier files are kept."""
        if all(row["error"] for row in rows):
            return
        if self.table:
            text = tables.FORMATS[self.table.suffix.lower()](rows)
            files.write_bytes(self.table, text.encode(), overwrite=self.overwrite)
        if self.sheet:
            data = images.encode(contact_sheet(rows, tiles), self.sheet.suffix)
            files.write_bytes(self.sheet, data, overwrite=self.overwrite)
