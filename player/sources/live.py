"""An image that a renderer fills in tile by tile, while it is being shown."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..base.arrays import Floats, Size
from ..base.errors import hint
from ..model.clip import Clip
from ..model.frame import Float, Frame
from ..model.input_options import InputOptions
from .data_range import data_range
from .images.exr.passes import data_kind
from .images.image import NoSuchLayer, StoredImage

_TRIPLES = ("rgb", "xyz", "uvw")
_PLAIN = "rgba"  # the name of the layer whose channels have no prefix, as in OpenEXR
_revisions = itertools.count()


class LiveImage:
    """Planes of floats by channel name, all 0 at first. Any thread may write or read them."""

    def __init__(self, name: str, size: Size, channels: Sequence[str]) -> None:
        self.name, self.size = name, size
        self.planes = {each: np.zeros(size[::-1], np.float32) for each in channels}
        self.layers = _layers(list(self.planes))
        self.revision = next(_revisions)

    @property
    def nbytes(self) -> int:
        return sum(plane.nbytes for plane in self.planes.values())

    @property
    def arguments(self) -> tuple[str, ...]:
        return ("SOURCE",)

    def open(self, input_options: InputOptions) -> Clip:
        return LiveClip(self, input_options)

    def write(self, left: int, top: int, tiles: dict[str, Floats]) -> None:
        """The tiles lie within the image. Those of channels that it lacks are left out."""
        for channel in tiles.keys() & self.planes.keys():
            height, width = tiles[channel].shape
            self.planes[channel][top : top + height, left : left + width] = tiles[channel]
        self.revision = next(_revisions)


class LiveClip(Clip):
    """One layer of a live image. Each read is a snapshot of it."""

    def __init__(self, image: LiveImage, options: InputOptions) -> None:
        self.name, self._image, self._options = image.name, image, options
        self._layer = options.layer or next(iter(image.layers))
        if self._layer not in image.layers:
            remedy = hint(self._layer, image.layers)
            raise NoSuchLayer(f"{self.name}: it has no layer {self._layer!r}; {remedy}")
        names = image.layers[self._layer]
        prefix, dot, _ = names[0].rpartition(".")
        alphas = (each for each in image.planes if each.lower() == f"{prefix}{dot}a".lower())
        self._alpha = next((each for each in alphas if each not in names), None)
        frame, info = self._snapshot(names).interpret("live", options)
        kind = data_kind(self._layer)
        self.info = replace(
            info,
            layers=tuple(image.layers),
            layer=self._layer,
            channels=(*names, "")[:3] if len(names) > 1 else tuple(names),
            alpha=self._alpha,
            data=kind,
            data_range=data_range([frame], kind) if kind else None,
        )

    def __len__(self) -> int:
        return 1

    def read(self, index: int) -> Frame:
        return self._snapshot(self._image.layers[self._layer]).interpret("live", self._options)[0]

    def read_alpha(self, index: int) -> Frame | None:
        plain = InputOptions(flip=self._options.flip)
        return self._snapshot([self._alpha]).interpret("live", plain)[0] if self._alpha else None

    def identity(self, index: int) -> str:
        """It holds only within this process, so it is no key for the statistics on disk."""
        return f"live {self._image.revision}"

    def _snapshot(self, names: list[str]) -> StoredImage:
        image = self._image
        rgb = np.zeros((*image.size[::-1], 3), np.float32)
        for place, name in enumerate(names * 3 if len(names) == 1 else names):
            rgb[..., place] = image.planes[name]
        return StoredImage(Float(rgb), "float")


def _layers(channels: list[str]) -> dict[str, list[str]]:
    """Each layer's channels. Plain colour comes first, and the rest in the order given."""
    layers: dict[str, list[str]] = {}
    by_case = {name.lower(): name for name in channels}
    for name in channels:
        if any(name in taken for taken in layers.values()):
            continue
        prefix, dot, last = name.rpartition(".")
        roles = next((each for each in _TRIPLES if last.lower() in tuple(each)), "")
        found = [by_case.get(f"{prefix}{dot}{role}".lower()) for role in roles]
        group = list(filter(None, itertools.takewhile(bool, found)))
        title = prefix or (_PLAIN if roles == "rgb" else roles)
        is_group = len(group) > 1 and name in group and title not in layers
        layers[title if is_group else name] = group if is_group else [name]
    return dict(sorted(layers.items(), key=lambda item: item[0] != _PLAIN))
