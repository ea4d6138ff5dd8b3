"""Finished pictures, one after another, for work that can wait for them to settle."""

import contextlib
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ..base import notices
from ..base.arrays import Array, Size
from ..base.errors import Error
from ..base.notation import Rows, SizeChoice, format_runs
from ..base.setting import option
from ..model.clip import Clip
from ..model.frame import Frame, Planar
from ..renderers.composition import Placement
from ..renderers.interface import Depth, Renderer
from ..tonemapping import curves
from ..tonemapping.look import Look
from ..tonemapping.scene import Scene
from ..tonemapping.tone_map import ToneMap
from .compose.compositor import Compositor
from .compose.layout import Framing, mode_of, natural_size
from .compose.review import Review
from .compose.subtitles import Subtitles
from .options import PipelineOptions
from .prefetch.frame_sets import PLAIN, Request
from .prefetch.prefetcher import Prefetcher
from .preparing import FramePreparer, PreparedFrame
from .settled import settled_frames
from .source_faults import reporting_changes
from .track import Track, Tracks, nearest_index

_FLIP_SECONDS = 0.5  # With nobody to press a key, B and A take turns.


class Rendition(NamedTuple):
    """One way to draw each frame."""

    depth: Depth = 8
    adjust: Callable[[ToneMap], ToneMap] = lambda same: same
    look_for: Callable[[Look, Scene], Look] | None = None  # draws A alone, in place of its own look


def picture_size(
    tracks: Tracks, review: Review, choice: SizeChoice | None = None, *, even: bool = False
) -> Size:
    """A count of rows is for one pane, and a width and height for them all."""
    pane = tracks.a.clip.info.display_size
    if isinstance(choice, Rows):
        pane, choice = choice.for_shape(pane, even=even), None
    return choice or natural_size(pane, mode_of(tracks, review))


def pictures(
    tracks: Tracks,
    indices: Sequence[int],
    options: PipelineOptions,
    renderer: Renderer,
    size: Size,
    depth: Depth = 8,
) -> Generator[Array, None, None]:
    """Each a new (H, W, 3) array. A damaged frame raises FrameError."""
    drawn = renditions(tracks, indices, options, renderer, size, [Rendition(depth)])
    with contextlib.closing(drawn):
        yield from (picture for (picture,) in drawn)


def renditions(
    tracks: Tracks,
    indices: Sequence[int],
    options: PipelineOptions,
    renderer: Renderer,
    size: Size,
    wanted: Sequence[Rendition],
    *,
    hold_errors: bool = False,
) -> Generator[tuple[Array, ...], None, None]:
    """For each frame, a picture for each that is wanted, from one decoding."""
    (a, b, _), clip, review = tracks, tracks.a.clip, options.review
    request = review.request(clip, Request(b.clip if b else None))
    may_shrink = request == PLAIN and review.scaler_on(renderer) == "smooth"
    prefetcher = Prefetcher(
        clip,
        options.cache_bytes,
        keep_shown=False,
        other=request.other,
        shrink=partial(_reduced, a, size) if may_shrink and not clip.shots() else None,
    )
    with contextlib.closing(prefetcher), contextlib.ExitStack() as stack:
        prefetcher.ask_for(lambda _: request)
        subtitles = None
        if options.subtitles.asks_for_a_track:
            subtitles = stack.enter_context(contextlib.closing(Subtitles(clip, options.subtitles)))
            subtitles.show_chosen(automatic=False)
        if b:
            _warn_of_stand_ins(clip, indices, b, review.offset)
            stack.enter_context(reporting_changes(b.clip, range(len(b.clip))))
        preparer = FramePreparer(prefetcher)
        compositor = Compositor(preparer, subtitles)
        frames = settled_frames(preparer, a, indices, renderer, hold_errors=hold_errors)
        stack.enter_context(contextlib.closing(frames))

        def started(index: int, prepared: PreparedFrame, how: Rendition) -> Callable[[], Array]:
            shown = tracks
            if how.look_for:
                prepared = _under(how.look_for(prepared.look, prepared.scene), prepared, renderer)
                look = replace(a.look, target=prepared.look.target)  # A burn-in names the same.
                shown = Tracks(replace(a, look=look))
            turn = int(clip.time(index) / _FLIP_SECONDS + 1e-6)
            now = replace(review, flipped=turn % 2 == 0)
            framing = Framing(size)
            composition = compositor.compose(prepared, shown, now, framing, renderer, index=index)
            panes = (x._replace(tone_map=how.adjust(x.tone_map)) for x in composition.panes)
            return renderer.start_array(composition._replace(panes=tuple(panes)), how.depth)

        settled = zip(indices, frames, strict=False)
        starts = (started(index, prepared, how) for index, prepared in settled for how in wanted)
        drawn = _one_behind(starts) if renderer.backend == "gl" else (each() for each in starts)
        yield from zip(*[drawn] * len(wanted), strict=True)
        next(frames, None)  # Its end tells of frames that have changed meanwhile.


def _under(look: Look, prepared: PreparedFrame, renderer: Renderer) -> PreparedFrame:
    pixels = curves.FramePixels(prepared.stats)
    tone_map = curves.tone_map_for(look, prepared.scene, pixels, renderer.backend)
    return replace(prepared, look=look, tone_map=tone_map)


def _one_behind(started: Iterator[Callable[[], Array]]) -> Iterator[Array]:
    """Collects each picture once the next is under way, so that nothing waits for the GPU."""
    waiting = next(started, None)
    while collect := waiting:
        try:
            waiting = next(started, None)
        except Error:
            yield collect()  # The frames before a damaged one are still wanted.
            raise
        yield collect()


def _reduced(track: Track, size: Size, frame: Frame) -> Frame:
    """To the size that it is drawn at, on a worker, unless its tone map needs every pixel."""
    needs = track.look_for(frame).needs
    if needs.samples or needs.luminance or not isinstance(frame.pixels, Planar):
        return frame
    from ..renderers import reducing  # numba takes a while to import

    return reducing.reduced(frame, reducing.factor_for(frame, Placement.fitted(frame, size)))


def _warn_of_stand_ins(clip: Clip, indices: Sequence[int], b: Track, offset: int) -> None:
    """Not of those for missing files, which opening it has told of."""
    lacking = [clip.number(i) for i in indices if nearest_index(clip, b.clip, i, offset)[1]]
    if lacking:
        notices.warn(
            f"it has no frame to go with {format_runs(lacking)}, and holds its nearest; "
            f"choose others with {option('frames')} or {option('compare-offset')}",
            b.label,
        )
