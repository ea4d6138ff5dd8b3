"""The functions that programs call. docs/reference/api.md is their manual."""

import contextlib
import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import sources
from ..base.arrays import Floats, Size
from ..base.errors import UsageError
from ..base.setting import as_keywords, configured
from ..model.clip import Clip, ClipSlice
from ..model.frame import Frame, square_pixel_size
from ..model.input_options import InputOptions
from ..pipeline.options import PipelineOptions, RenderOptions
from ..pipeline.pictures import picture_size, pictures
from ..pipeline.track import Track
from ..renderers.choose import open_renderer, uses_gl
from ..settings.ignored import warn_of_ignored
from ..sources.arrays import ArrayClip
from ..sources.discovery.search import Name
from ..sources.discovery.source import opened
from ..tonemapping.describing import operator_records
from .keywords import Keywords, parse_look, sort_keywords
from .movies import Movie, as_clip, comparison, names_in, noted_as_tone_mapped, refuse_reopening

_LONGEST_PREVIEW = 1280  # pixels a side. A notebook's file holds every picture that it shows.


def demo() -> Clip:
    """The HDR clip that comes with hdrplay."""
    return sources.demo().open(InputOptions())


def operators() -> list[dict[str, Any]]:
    """Each built-in operator's name, summary and parameters, as in `hdrplay operators --json`."""
    return operator_records()


def open(  # noqa: A001
    source: Name | Sequence[Name],
    *,
    layer: str | None = None,
    input_transfer: str | None = None,
    input_primaries: str | None = None,
    input_range: str | None = None,
    nits: float | None = None,
    fps: float | None = None,
    flip: bool = False,
    crop: str | float | None = None,
    aspect: str | float | None = None,
    input_space: str | None = None,
    ocio: Name | None = None,
    deinterlace: str | bool | None = None,
    start: float | str | None = None,
    end: float | str | None = None,
    cut: bool = False,
) -> Clip:
    """Open a file, a folder, a pattern or a list of files. A numbered file is that file alone."""
    given = locals()
    look = parse_look(None, {"input_space": input_space, "ocio": ocio})
    options = configured(PipelineOptions(), given).under(look)
    with contextlib.ExitStack() as on_failure:
        clip = sources.open_one(names_in(source), options.input_options)
        on_failure.enter_context(clip)
        if options.selection:
            clip = ClipSlice(clip, clip.span(options.selection), owns=True)
        on_failure.pop_all()
    return clip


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
    keywords = sort_keywords(RenderOptions(), preset, settings, nits=nits)
    if keywords.options.selection:
        raise UsageError("tonemap takes one picture; give start and end to render")
    look, options = keywords.look, keywords.options.input_options
    compare = keywords.options.review.source
    clip = opened(partial(ArrayClip, [rgb]), options)
    other = None if compare is None else opened(partial(ArrayClip, [compare]), options)
    # For one picture, the CPU is done before a GL context could open.
    backend = "gl" if uses_gl(backend, needs_shader=look.needs_shader, hardware=False) else "cpu"
    (picture,) = _pictures(clip, other, keywords, backend, contextlib.ExitStack())
    return picture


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
    keywords = sort_keywords(RenderOptions(), preset, settings, frames=frames)
    refuse_reopening(clip, keywords)
    with contextlib.ExitStack() as stack:
        movie = as_clip(clip, keywords.options.input_options, stack)
        options = keywords.options
        other = comparison(options, stack).beside(movie, options.input_options, stack)
        return _pictures(movie, other, keywords, backend, stack)


def play(
    clip: Movie,
    *,
    size: Size | str | None = None,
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
    from ..playback.session.playlist import BorrowedClip
    from ..playback.session.session import Session
    from ..settings.playing import PlaylistItem, PlayOptions
    from ..ui.osd import Osd

    keywords = sort_keywords(
        PlayOptions(), preset, settings, size=size, fps=fps, fullscreen=fullscreen,
        paused=paused and not headless, once=once or headless, untimed=untimed, headless=headless,
        backend=backend,
    )  # fmt: skip
    refuse_reopening(clip, keywords)
    look, options = keywords.look, keywords.options.for_user()
    compare = options.review.source
    with contextlib.ExitStack() as stack:
        osd = stack.enter_context(Osd().listening())
        playlist: Sequence[PlaylistItem]
        if not isinstance(clip, Iterator) and (names := names_in(clip)):
            cut = options.input_options.cut
            playlist = sources.find(names, whole_sequence=not options.single, cut=cut)
        else:
            playlist = [BorrowedClip(as_clip(clip, options.input_options, stack))]
        options.subtitles.check_for(len(playlist))
        if not isinstance(compare, str | os.PathLike | None):
            other = as_clip(compare, options.input_options, stack)
            options = replace(options, compare=BorrowedClip(other))
        session = stack.enter_context(Session(playlist, look, options))
        is_final = headless or "target" in keywords.of_look
        warn_of_ignored(keywords.of_look, session.player.look, target_is_final=is_final)
        if headless:
            off_screen.play(session)
        else:
            from ..ui import event_loop

            event_loop.run(session, event_loop.WindowOptions(osd=osd))
        return session.report()


def _pictures(
    clip: Clip,
    other: Clip | None,
    keywords: Keywords[RenderOptions],
    backend: str,
    owned: contextlib.ExitStack,
) -> Iterator[Floats]:
    """Checks now, and renders on demand. The iterator takes over closing what is `owned`."""
    tracks, options = Track.of(clip, keywords.look).beside(other), keywords.options
    indices, look = clip.span(options.selection), tracks.a.look
    look.check_backend(backend)
    size = picture_size(tracks, options.review, options.size)
    warn_of_ignored(keywords.of_look, look)

    def rendered(stack: contextlib.ExitStack) -> Iterator[Floats]:
        with stack:
            renderer = open_renderer(backend, needs_shader=look.needs_shader)
            stack.callback(renderer.close)
            drawn = pictures(tracks, indices, options, renderer, size, 32)
            stack.enter_context(contextlib.closing(drawn))
            while True:
                with as_keywords():  # Not across the yield, where the caller's own code runs.
                    picture = next(drawn, None)
                if picture is None:
                    return
                yield noted_as_tone_mapped(picture)

    return rendered(owned.pop_all())


def _preview(frame: Frame) -> bytes:
    """A PNG for a notebook, in the default look for the frame's kind of source."""
    from ..writers import images

    whole = square_pixel_size(frame.size, frame.pixel_aspect)
    size = [max(round(side * min(_LONGEST_PREVIEW / max(whole), 1)), 1) for side in whole]
    (values,) = render([frame], backend="cpu", size=size)
    return images.encode(np.rint(values * 255).astype(np.uint8), ".png")


Frame.previewer = _preview
