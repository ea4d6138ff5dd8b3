"""What a program may give as a movie, and how that becomes a clip."""

import contextlib
import os
import weakref
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import sources
from ..base.arrays import Array
from ..base.errors import UsageError
from ..model.clip import Clip, ClipSlice
from ..model.frame import Frame
from ..model.input_options import InputOptions
from ..pipeline.options import PipelineOptions
from ..sources.arrays import ArrayClip
from ..sources.discovery.comparing import Comparison
from ..sources.discovery.search import Name
from ..sources.discovery.source import opened
from .keywords import Keywords

Movie = Clip | Name | Sequence[Name] | Sequence[ArrayLike | Frame] | Array
_TONE_MAPPED: weakref.WeakValueDictionary[int, Array] = weakref.WeakValueDictionary()


def names_in(movie: object) -> list[Name]:
    items = movie if isinstance(movie, list | tuple | Iterator) else [movie]
    return [item for item in items if isinstance(item, str | os.PathLike)]


def refuse_reopening(movie: object, keywords: Keywords[Any]) -> None:
    if isinstance(movie, Clip) and keywords.of_source:
        names = " and ".join(keywords.of_source)
        raise UsageError(f"{movie.name} is already open; give {names} to hdrplay.open")


def noted_as_tone_mapped(picture: Array) -> Array:
    _TONE_MAPPED[id(picture)] = picture
    return picture


def is_tone_mapped(picture: object) -> bool:
    """Whether it is a result of `render` or `tonemap`, which a plain array cannot tell."""
    return _TONE_MAPPED.get(id(picture)) is picture


def as_clip(movie: Any, input_options: InputOptions, stack: contextlib.ExitStack) -> Clip:
    """The stack closes it, unless the program opened it."""
    if isinstance(movie, Clip):
        if not movie.has(0):
            raise UsageError(f"{movie.name}: this slice of it has no frames; choose others")
        return _in_space(movie, input_options) if input_options.input_space else movie
    movie = list(movie) if isinstance(movie, Iterator) else movie
    if input_options.cut and isinstance(movie, list | tuple) and len(names_in(movie)) < len(movie):
        raise UsageError("a cut is made of named sources; give only paths with cut=True")
    if names := names_in(movie):
        return stack.enter_context(sources.open_one(names, input_options))
    if not (hasattr(movie, "__len__") and hasattr(movie, "__getitem__")):
        raise UsageError(f"{movie!r} is no movie; give a clip, a path or a sequence of arrays")
    if isinstance(movie, np.ndarray) and movie.ndim == 3 and movie.shape[2] <= 4:
        raise UsageError(f"an array of shape {movie.shape} is one picture; put it in a list")
    return opened(partial(ArrayClip, movie), input_options)


def _in_space(clip: Clip, options: InputOptions) -> Clip:
    """The conversion goes beneath any slices, where it can replace an earlier one."""
    if clip.shots():
        raise UsageError(f"{clip.name} is already open; give input_space to hdrplay.open")
    if isinstance(clip, ClipSlice):
        return ClipSlice(_in_space(clip.whole, options), clip.indices)
    return opened(lambda _: clip, options)


def comparison(options: PipelineOptions, stack: contextlib.ExitStack) -> Comparison:
    other = options.review.source
    return Comparison.of(other, lambda: as_clip(other, options.input_options, stack))
