"""Video planes that have left main memory for a renderer's, until something else needs them."""

from collections.abc import Callable
from dataclasses import fields
from typing import Self

from ..base.arrays import Array
from ..model.frame import Planar

Planes = tuple[Array, Array, Array]

_KEPT = [each.name for each in fields(Planar) if each.name != "planes"]


class HeldPlanar(Planar):
    """It serves as any `Planar`, since its planes are fetched when they are first asked for."""

    _fetch: Callable[[], Planes]
    _nbytes: int

    @classmethod
    def in_place_of(cls, pixels: Planar, fetch: Callable[[], Planes]) -> Self:
        held, kept = cls.__new__(cls), {name: vars(pixels)[name] for name in _KEPT}
        vars(held).update(kept, _fetch=fetch, _nbytes=pixels.nbytes)
        return held

    def __getattr__(self, name: str) -> Planes:
        if name != "planes":
            raise AttributeError(name)
        planes = vars(self)[name] = self._fetch()
        return planes

    @property
    def nbytes(self) -> int:
        return super().nbytes if "planes" in vars(self) else self._nbytes
