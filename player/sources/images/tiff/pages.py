"""A TIFF's pages: which is the picture, among thumbnails and masks, and its samples."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from ....base.arrays import Array

_REDUCED, _MASK = 1, 4  # bits of NewSubfileType
_OLD_KIND, _OLD_REDUCED = 255, 2  # the tag SubfileType, and its value
_LARGEST_THUMBNAIL = 320  # pixels a side, for one that is not marked as such
_MOST_PAGES = 16


def main_page(tiff: Any) -> Any:
    """The first page, unless that is only a preview of another."""
    first = tiff.pages.first
    if _is_preview(first):
        pages = list(_pages(tiff))
        whole = (page for page in pages if not _is_preview(page))
        return next(whole, None) or max(pages, key=lambda page: page.imagewidth)
    if max(first.imagewidth, first.imagelength) > _LARGEST_THUMBNAIL:
        return first
    return next((page for page in _pages(tiff) if _is_enlargement(page, first)), first)


def samples(page: Any) -> Array:
    """(H, W, channels), however they are stored."""
    # Its axes are planes, rows, columns and samples.
    planar: Array = page.asarray(squeeze=False, maxworkers=1)[:, 0]
    return planar[0] if len(planar) == 1 else np.moveaxis(planar[..., 0], 0, -1)


def _pages(tiff: Any) -> Iterator[Any]:
    for page in itertools.islice(tiff.pages, _MOST_PAGES):
        yield page
        yield from itertools.islice(page.pages or (), _MOST_PAGES)


def _is_preview(page: Any) -> bool:
    is_old_reduced = page.tags.valueof(_OLD_KIND) == _OLD_REDUCED
    return bool(page.subfiletype & (_REDUCED | _MASK) or is_old_reduced)


def _is_enlargement(page: Any, small: Any) -> bool:
    scale = page.imagewidth / max(small.imagewidth, 1)
    is_same_shape = scale >= 2 and abs(page.imagelength / scale - small.imagelength) <= 1
    return bool(is_same_shape and not _is_preview(page))
