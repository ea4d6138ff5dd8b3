"""A path that may stand for an address, so that one value names a film wherever it lives."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self
from urllib.parse import unquote

from ...base.addresses import Address

if TYPE_CHECKING:
    _LocalPath = Path
else:
    _LocalPath = type(Path())  # Before Python 3.12, `Path` itself cannot be derived from.


class Location(_LocalPath):
    """With an address, it reads as that is shown. Paths that are made from it are plain."""

    address: Address | None = None

    @classmethod
    def of(cls, address: Address) -> Self:
        location = cls(_plain(address.host), name_in(address))
        location.address = address
        return location

    def __str__(self) -> str:
        return str(self.address) if self.address else super().__str__()

    def __eq__(self, other: object) -> bool:
        return super().__eq__(other) is True and self.address == address_of(other)

    def __hash__(self) -> int:
        return hash(self.address) if self.address else super().__hash__()

    @property
    def parent(self) -> Self:
        return _Folder.of(self.address) if self.address else super().parent  # type: ignore[return-value]

    def absolute(self) -> Self:
        return self if self.address else super().absolute()

    def resolve(self, strict: bool = False) -> Self:
        return self if self.address else super().resolve(strict)


class _Folder(Location):
    """A server's folders are not listed, so this holds the one file."""

    @classmethod
    def of(cls, address: Address) -> Self:
        folder = cls(*map(_plain, str(address).split("/")[2:-1]))
        folder.address = address
        return folder

    def __str__(self) -> str:
        return super().__str__().rpartition("/")[0] if self.address else super().__str__()

    def __truediv__(self, name: Any) -> Any:
        return Location.of(self.address) if self.address else super().__truediv__(name)


def address_of(path: object) -> Address | None:
    return path.address if isinstance(path, Location) else None


def name_in(address: Address) -> str:
    """Its last part, as a file could be named."""
    return _plain(str(address).rstrip("/").rpartition("/")[2])


def _plain(part: str) -> str:
    name = re.sub(r"[/\\:\0]", "_", unquote(part))
    return name if name.strip(".") else "_"
