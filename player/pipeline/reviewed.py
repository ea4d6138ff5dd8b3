"""Finished pictures, one after another: settled frames, with whatever a review adds to them."""

import contextlib
from collections.abc import Callable, Generator
from dataclasses import dataclass, field, replace

from ..base import notices
from ..base.arrays import Array, Size
from ..base.notation import Rows, SizeChoice, format_runs
from ..model.clip import Clip
from ..renderers.interface import Depth, Renderer
from ..tonemapping.look import Look
from ..tonemapping.tone_map import ToneMap
from .compose.compositor import natural_size, rendered
from .compose.review import Review
from .compose.sides import sides_of
from .compose.subtitles import SubtitleChoice, Subtitles
from .prefetch.frame_sets import CompanionRequest
from .prefetch.prefetcher import DEFAULT_CACHE_BYTES
from .settled import settled_with_companions
from .source_changes import reporting_changes
from .track import Track

_FLIP_SECONDS = 0.5  # With nobody to press a key, B and A take turns.


@dataclass(frozen=True)
class ReviewedClip:
    clip: Clip
    other: Clip | None = None  # B
    review: Review = field(default_factory=Review)
    subtitles: SubtitleChoice = field(default_factory=SubtitleChoice)
    title: str | None = None  # in place of the clip's name

    @property
    def size(self) -> Size:
        is_comparing = self.other is not None
        return natural_size(self.clip.info.display_size, self.review, is_comparing=is_comparing)

    def size_for(self, choice: SizeChoice | None, *, even: bool = False) -> Size:
        if not isinstance(choice, Rows):
            return choice or self.size
        pane = choice.for_shape(self.clip.info.display_size, even=even)
        return natural_size(pane, self.review, is_comparing=self.other is not None)

    def pictures(
        self,
        indices: range,
        look: Look,
        renderer: Renderer,
        depth: Depth,
        *,
        size: Size | None = None,
        adjust: Callable[[ToneMap], ToneMap] = lambda same: same,
        cache_bytes: int = DEFAULT_CACHE_BYTES,
        hold_errors: bool = False,
    ) -> Generator[Array, None, None]:
        clip, look = self.clip, look.for_clip(self.clip.info)
        track = None if self.other is None else Track.beside(clip, self.other)
        if track and self.title and track.labels[0] == clip.name:
            track = replace(track, labels=(self.title, track.labels[1]))
        request = replace(CompanionRequest(track), **self.review.companions(clip, track))
        frames = settled_with_companions(
            clip, indices, look, renderer, request, cache_bytes, hold_errors, size
        )
        with contextlib.ExitStack() as stack:
            subtitles = None
            if self.subtitles.track:
                subtitles = stack.enter_context(contextlib.closing(Subtitles(clip, self.subtitles)))
                subtitles.show_chosen(automatic=False)
            if track:
                _warn_of_stand_ins(clip, indices, track, self.review.offset)
                stack.enter_context(reporting_changes(track.clip, range(len(track.clip))))
            stack.enter_context(contextlib.closing(frames))
            for index, (prepared, companions) in zip(indices, frames, strict=True):
                turn = int(clip.time(index) / _FLIP_SECONDS + 1e-6)
                review = replace(self.review, flipped=turn % 2 == 0)
                sides = sides_of(clip, prepared, companions, look, review, renderer)
                if self.title and not track:
                    sides = replace(sides, a=replace(sides.a, label=self.title))
                yield rendered(
                    sides, look, review, renderer, size or self.size, depth, adjust, subtitles
                )


def _warn_of_stand_ins(clip: Clip, indices: range, track: Track, offset: int) -> None:
    if lacking := [clip.number(each) for each in indices if track.match(clip, each, offset)[1]]:
        notices.warn(
            f"it has no frame to go with {format_runs(lacking)}, and holds its nearest; choose "
            "others with --frames or --compare-offset",
            track.labels[1],
        )
