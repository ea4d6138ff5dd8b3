"""The functions that programs call. docs/api.md is their manual."""

import contextlib
import numbers
import os
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import sources
from ..base.arrays import Array, Floats, Size
from ..base.errors import UsageError
from ..base.notation import parse_size
from ..model.clip import Clip
from ..model.frame import Frame
from ..model.input_options import InputOptions, parse_input_options
from ..pipeline.settled import settled_frames
from ..renderers.choose import open_renderer, uses_gl
from ..sources.arrays import ArrayClip
from ..sources.discovery.source import opened
from ..tonemapping import presets
from ..tonemapping.look import Look

Name = str | os.PathLike[str]
Movie = Clip | Name | Sequence[Name] | Sequence[ArrayLike | Frame] | Array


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
    look = _look(preset, settings)
    options = look.input_options(parse_input_options(nits=nits))
    clip = opened(partial(ArrayClip, [rgb]), options)
    # For one picture, the CPU is done before a GL context could open.
    backend = "gl" if uses_gl(backend, needs_shader=look.needs_shader, hardware=False) else "cpu"
    (prepared,) = _rendered(clip, range(1), look, backend, close=False)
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
    look, deinterlace = _look_and_deinterlace(clip, preset, settings)
    movie = _as_clip(clip, look.input_options(parse_input_options(deinterlace=deinterlace)))
    indices = movie.span(_pair("frames", frames))
    return _rendered(movie, indices, look, backend, close=not isinstance(clip, Clip))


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
    from ..playback.playlist import BorrowedClip, PlaylistItem
    from ..playback.session import Session

    look, deinterlace = _look_and_deinterlace(clip, preset, settings)
    size = _pair("size", size)
    size = size and parse_size("x".join(map(str, size)))
    options = PlayOptions(
        look.input_options(parse_input_options(fps=fps, deinterlace=deinterlace)).for_playing(),
        paused=paused and not headless,
        once=once or headless,
        untimed=untimed,
        headless=headless,
    )
    playlist: Sequence[PlaylistItem]
    if not isinstance(clip, Iterator) and (names := _names(clip)):
        playlist = sources.find(names, whole_sequence=True)
    else:
        playlist = [BorrowedClip(_as_clip(clip, options.input_options))]
    with Session(playlist, look, options) as session:
        if headless:
            renderer = open_renderer(backend, needs_shader=look.needs_shader)
            with contextlib.closing(renderer):
                off_screen.run(session, renderer, size)
        else:
            from ..ui import event_loop

            event_loop.run(session, event_loop.WindowOptions(size, fullscreen, backend=backend))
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


def _look_and_deinterlace(
    clip: Movie, preset: Name | None, settings: Mapping[str, Any]
) -> tuple[Look, Any]:
    """`deinterlace` is an input option, unless a user's operator has an argument of that name."""
    given = settings.get("deinterlace")
    look = _look(preset, {**settings, "deinterlace": None})
    if given is not None and "deinterlace" in look.known_parameters():
        return look.changed({"deinterlace": given}), None
    if given is not None and isinstance(clip, Clip):
        raise UsageError(f"{clip.name} is already open; give deinterlace to hdrplay.open")
    return look, given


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
    clip: Clip, indices: range, look: Look, backend: str, *, close: bool
) -> Iterator[Floats]:
    with contextlib.ExitStack() as stack:
        if close:
            stack.enter_context(clip)
        renderer = open_renderer(backend, needs_shader=look.needs_shader)
        stack.callback(renderer.close)
        pictures = settled_frames(clip, indices, look, renderer)
        for prepared in stack.enter_context(contextlib.closing(pictures)):
            yield renderer.render(prepared.frame, prepared.tone_map, clip.info.display_size, 32)
