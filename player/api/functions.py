"""The functions that programs call. docs/api.md is their manual."""

import contextlib
import numbers
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import sources
from ..base.arrays import Array, Floats, Size
from ..base.errors import UsageError
from ..base.notation import parse_size
from ..model.clip import Clip
from ..model.frame import Frame
from ..model.input_options import InputOptions, parse_input_options
from ..model.selection import Selection, parse_selection
from ..pipeline.review.settings import KEYWORDS, Review, parse_review
from ..pipeline.reviewed import ReviewedClip
from ..pipeline.subtitles import SubtitleChoice, parse_subtitles
from ..renderers.choose import open_renderer, uses_gl
from ..sources.arrays import ArrayClip
from ..sources.discovery.source import opened
from ..tonemapping import presets
from ..tonemapping.look import Look

Name = str | os.PathLike[str]
Movie = Clip | Name | Sequence[Name] | Sequence[ArrayLike | Frame] | Array

_NOT_OF_LOOK = ("deinterlace", "compare", "sub", "sub_delay", "start", "end", *KEYWORDS)


class _Keywords(NamedTuple):
    look: Look
    deinterlace: Any
    compare: Any  # a `Movie`, or None
    review: Review
    subtitles: SubtitleChoice
    frames: Selection | None


def open(  # noqa: A001
    source: Name | Sequence[Name],
    *,
    layer: str | None = None,
    input_transfer: str | None = None,
    input_primaries: str | None = None,
    nits: float | None = None,
    fps: float | None = None,
    flip: bool = False,
    input_space: str | None = None,
    ocio: Name | None = None,
    deinterlace: str | bool | None = None,
) -> Clip:
    """Open a file, a folder, a pattern or a list of files. A numbered file is that file alone."""
    input_options = parse_input_options(
        layer, input_transfer, input_primaries, nits, fps, flip, deinterlace
    )
    look = _look(None, {"input_space": input_space, "ocio": ocio})
    return sources.open_one(_names(source), look.input_options(input_options))


def tonemap(
    rgb: ArrayLike | Frame,
    *,
    nits: float | None = None,
    backend: str = "auto",
    preset: Name | None = None,
    **settings: Any,
) -> Floats:
    """Tone map one picture of linear Rec.709 light, to float32 (H, W, 3) from 0 to 1.

    `settings` are the operator and its parameters, as in `operator="drago", bias=0.8`.
    """
    if isinstance(rgb, str | os.PathLike):
        raise UsageError(f"{rgb}: tonemap takes pixels; give hdrplay.open(path)[0]")
    look, _, compare, review, subtitles, part = _sorted([rgb], preset, settings)
    if part:
        raise UsageError("tonemap takes one picture; give start and end to render")
    options = look.input_options(parse_input_options(nits=nits))
    clip = opened(partial(ArrayClip, [rgb]), options)
    other = None if compare is None else opened(partial(ArrayClip, [compare]), options)
    # For one picture, the CPU is done before a GL context could open.
    backend = "gl" if uses_gl(backend, needs_shader=look.needs_shader, hardware=False) else "cpu"
    (prepared,) = _rendered(
        ReviewedClip(clip, other, review, subtitles), range(1), look, backend, []
    )
    return prepared


def render(
    clip: Movie,
    *,
    frames: tuple[int, int] | None = None,
    backend: str = "auto",
    preset: Name | None = None,
    **settings: Any,
) -> Iterator[Floats]:
    """Tone map each frame, adapted over time: the pictures that `hdrplay export` writes.

    `frames` is the first and last frame number. Use the iterator on one thread.
    """
    look, deinterlace, compare, review, subtitles, part = _sorted(clip, preset, settings, frames)
    options = look.input_options(parse_input_options(deinterlace=deinterlace))
    movie = _as_clip(clip, options)
    indices = movie.span(part)
    other = None if compare is None else _as_clip(compare, options)
    pairs = (clip, movie), (compare, other)
    owned = [each for given, each in pairs if each is not None and not isinstance(given, Clip)]
    return _rendered(ReviewedClip(movie, other, review, subtitles), indices, look, backend, owned)


def play(
    clip: Movie,
    *,
    size: Size | None = None,
    fps: float | None = None,
    fullscreen: bool = False,
    paused: bool = False,
    once: bool = False,
    untimed: bool = False,
    headless: bool = False,
    backend: str = "auto",
    preset: Name | None = None,
    **settings: Any,
) -> dict[str, Any]:
    """Play in a window until it closes, and return what `--report` would write.

    With `headless` it plays once, off screen. `fps` is for a path or arrays.
    """
    from ..playback import headless as off_screen
    from ..playback.options import PlayOptions
    from ..playback.playlist import BorrowedClip, NamedSource, PlaylistItem
    from ..playback.session import Session

    look, deinterlace, compare, review, subtitles, part = _sorted(clip, preset, settings)
    pair = _pair("size", size)
    wanted = pair and parse_size("x".join(map(str, pair)))
    options = PlayOptions(
        look.input_options(parse_input_options(fps=fps, deinterlace=deinterlace)).for_playing(),
        frames=part,
        paused=paused and not headless,
        once=once or headless,
        untimed=untimed,
        headless=headless,
        compiles_in_background=not headless,
        review=review,
        subtitles=subtitles,
    )
    playlist: Sequence[PlaylistItem]
    if not isinstance(clip, Iterator) and (names := _names(clip)):
        playlist = sources.find(names, whole_sequence=True)
    else:
        playlist = [BorrowedClip(_as_clip(clip, options.input_options))]
    subtitles.check_for(len(playlist))
    with contextlib.ExitStack() as stack:
        if isinstance(compare, str | os.PathLike):
            options = replace(options, compare=NamedSource(os.fspath(compare)))
        elif compare is not None:
            other = _as_clip(compare, options.input_options)
            if not isinstance(compare, Clip):
                stack.enter_context(other)
            options = replace(options, compare=BorrowedClip(other))
        session = stack.enter_context(Session(playlist, look, options))
        if headless:
            renderer = open_renderer(backend, needs_shader=look.needs_shader)
            with contextlib.closing(renderer):
                off_screen.run(session, renderer, wanted)
        else:
            from ..ui import event_loop

            event_loop.run(session, event_loop.WindowOptions(wanted, fullscreen, backend=backend))
        return session.report()


def _pair(name: str, given: Any) -> tuple[int, int] | None:
    if given is None:
        return None
    is_pair = isinstance(given, tuple | list) and len(given) == 2
    if not (is_pair and all(isinstance(each, numbers.Integral) for each in given)):
        raise UsageError(f"{name} cannot be {given!r}; give a tuple of two whole numbers")
    return int(given[0]), int(given[1])


def _look(preset: Name | None, settings: Mapping[str, Any]) -> Look:
    if not isinstance(preset, str | os.PathLike | None):
        raise UsageError(f"preset cannot be {preset!r}; give a file or a name")
    given = {name: value for name, value in settings.items() if value is not None}
    return Look().changed(given) if preset is None else presets.load_under(preset, Look(), given)


def _sorted(
    clip: Movie, preset: Name | None, settings: Mapping[str, Any], frames: Any = None
) -> _Keywords:
    """A keyword is the look's if a user's operator has an argument of that name."""
    others = {name: settings[name] for name in _NOT_OF_LOOK if settings.get(name) is not None}
    look = _look(preset, {**settings, **dict.fromkeys(others)})
    if own := [name for name in others if name in look.known_parameters()]:
        look = look.changed({name: others.pop(name) for name in own})
    deinterlace, compare = others.pop("deinterlace", None), others.pop("compare", None)
    if deinterlace is not None and isinstance(clip, Clip):
        raise UsageError(f"{clip.name} is already open; give deinterlace to hdrplay.open")
    subtitles = parse_subtitles(others.pop("sub", None), others.pop("sub_delay", None))
    part = parse_selection(
        _pair("frames", frames), others.pop("start", None), others.pop("end", None)
    )
    review = parse_review(is_comparing=compare is not None, **others)
    return _Keywords(look, deinterlace, compare, review, subtitles, part)


def _names(movie: object) -> list[Name]:
    items = movie if isinstance(movie, list | tuple | Iterator) else [movie]
    return [item for item in items if isinstance(item, str | os.PathLike)]


def _as_clip(movie: Any, input_options: InputOptions) -> Clip:
    if isinstance(movie, Clip):
        return opened(lambda _: movie, input_options) if input_options.input_space else movie
    movie = list(movie) if isinstance(movie, Iterator) else movie
    if names := _names(movie):
        return sources.open_one(names, input_options)
    if not (hasattr(movie, "__len__") and hasattr(movie, "__getitem__")):
        raise UsageError(f"{movie!r} is no movie; give a clip, a path or a sequence of arrays")
    if isinstance(movie, np.ndarray) and movie.ndim == 3 and movie.shape[2] <= 4:
        raise UsageError(f"an array of shape {movie.shape} is one picture; put it in a list")
    return opened(partial(ArrayClip, movie), input_options)


def _rendered(
    reviewed: ReviewedClip, indices: range, look: Look, backend: str, owned: Sequence[Clip]
) -> Iterator[Floats]:
    with contextlib.ExitStack() as stack:
        for clip in owned:
            stack.enter_context(clip)
        renderer = open_renderer(backend, needs_shader=look.needs_shader)
        stack.callback(renderer.close)
        pictures = reviewed.pictures(indices, look, renderer, 32)
        yield from stack.enter_context(contextlib.closing(pictures))
