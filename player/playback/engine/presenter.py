"""Holds the prepared frame on screen, and prepares it again when its inputs change."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ...base.errors import Error, Overdue, Pending
from ...kernels import background
from ...pipeline.compose.review import Review
from ...pipeline.compose.sides import Sides, sides_of
from ...pipeline.prefetch.frame_sets import ALONE
from ...pipeline.prefetch.history import CachedHistory
from ...pipeline.prefetch.prefetcher import Prefetcher
from ...pipeline.preparing import FramePreparer, PreparedFrame
from ...renderers.interface import Renderer
from ...tonemapping import adaptation
from ...tonemapping.look import LUT, Look
from ...tonemapping.output_lut import output_lut
from ...tonemapping.tone_map import GainMap, ToneMap
from .easing import Easing

_RETRY = 0.2  # seconds
_EASED_STEP = 8  # Easing carries on across at most this many frames.


class Presenter:
    def __init__(self, prefetcher: Prefetcher, now: Callable[[], float]) -> None:
        self.prepared: PreparedFrame | None = None
        self.companions = ALONE  # of `prepared`
        self.draft: PreparedFrame | None = None  # the latest attempt, whether or not it was shown
        self.operator_problem: str | None = None
        self.easing = Easing()
        self.preparer = FramePreparer(prefetcher)
        self._prefetcher = prefetcher
        self._now = now
        self.look: Look | None = None  # the draft's
        self._made_at = 0.0
        self._retry_at = math.inf  # when to ask again for a curve that was pending
        self._inputs: tuple[object, ...] = ()
        self._sides: tuple[tuple[object, ...], Sides] | None = None  # after what they were made of

    def is_ready(self, index: int) -> bool:
        """Whether the frame has been read, or never can be."""
        showing = self.preparer.showing(index)
        is_known = self._prefetcher.record(self._prefetcher.clip.held(index)) is not None
        is_whole = self._has(showing) and self._prefetcher.companions(showing) is not None
        return is_known and (showing in self._prefetcher.cache.damaged or is_whole)

    def show(
        self, index: int, look: Look, renderer: Renderer, *, hurried: bool, exact: bool
    ) -> bool:
        """Bring `prepared` up to date, and return whether it now shows this index.

        `exact` accepts only a settled frame. Otherwise a provisional one shows, and is eased.
        """
        showing = self.preparer.showing(index)
        if showing in self._prefetcher.cache.damaged:
            return True  # No frame can be read, so there is nothing to wait for.
        companions = self._prefetcher.companions(showing)
        if not (companions and self._has(showing)):
            return False
        is_stale = self._inputs != self._inputs_of(showing, look, hurried)
        if is_stale or self.easing.is_active or self._now() >= self._retry_at:
            revision = self._prefetcher.revision
            if exact:
                self.easing.reset()
            else:
                self._ease_from_provisional(showing, look)
            self.draft = self._prepare(showing, look, renderer, hurried)
            self._inputs = self._inputs_of(showing, look, hurried) or ()
            if revision != self._prefetcher.revision and not (self.draft and self.draft.settled):
                self._inputs = ()  # What it lacked may have arrived while it was being made.
        if self.draft is None or (exact and not self.draft.settled):
            return False
        self.prepared, self.companions = self.draft, companions
        return True

    def sides(self, review: Review, renderer: Renderer) -> Sides | None:
        """The pictures that go with `prepared`."""
        prepared, clip = self.prepared, self._prefetcher.clip
        if not (prepared and self.look):
            return None
        inputs = prepared, self.companions, review.gain, review.channel
        if self._sides is None or self._sides[0] != inputs:
            under = partial(
                sides_of, clip, prepared, self.companions, review=review, renderer=renderer
            )
            try:
                with background.without_waiting():
                    self._sides = inputs, under(self.look)
            except Error as error:  # A user's operator failed on B.
                self._note(error)
                self._sides = inputs, under(replace(self.look, chosen_operator=None))
        return self._sides[1]

    def is_current(self, index: int, look: Look, *, exact: bool) -> bool:
        """Whether the frame at this index shows under this look, or never can."""
        showing, prepared = self.preparer.showing(index), self.prepared
        if showing in self._prefetcher.cache.damaged:
            return True
        if not (prepared and prepared is self.draft and self.look == look):
            return False
        request = self._prefetcher.request
        has_companions = self.companions.request == request or not (
            request or self.companions.request
        )
        return has_companions and (not exact or (prepared.settled and prepared.index == showing))

    def tone_map_for(self, look: Look, renderer: Renderer) -> ToneMap:
        """The frame on screen under another look."""
        assert self.prepared is not None
        try:
            with background.without_waiting():
                other = self.preparer.prepare(self.prepared.index, look, renderer)
        except Error:
            other = None
        return (other or self.prepared).tone_map

    def renumber(self, new_index: Callable[[int], int]) -> None:
        self.draft = None
        if shown := self.prepared:
            self.prepared = PreparedFrame(
                new_index(shown.index), shown.frame, shown.stats, shown.scene, shown.tone_map, False
            )

    def _has(self, index: int) -> bool:
        return self._prefetcher.frame(index) is not None

    def _inputs_of(self, index: int, look: Look, hurried: bool) -> tuple[object, ...] | None:
        """All that a frame is prepared from. While this stays equal, so would the result."""
        prefetcher, draft = self._prefetcher, self.draft
        if draft is None:
            return None
        stats = [record and (record.stats,) for record in map(prefetcher.record, draft.consulted)]
        frames = [self._has(each) for each in draft.lacks_pixels]
        clip, is_same_frame = prefetcher.clip, prefetcher.frame(index) is draft.frame
        length = None if draft.settled else (clip.known_length(), clip.is_indexed())
        lut = output_lut(look[LUT], look.target)
        return clip, index, look, lut, hurried, is_same_frame, stats, frames, length

    def _ease_from_provisional(self, index: int, look: Look) -> None:
        shown = self.prepared
        if not (shown and self.look and (shown.lacks_stats or self.easing.is_active)):
            return
        steps = range(min(shown.index, index) + 1, max(shown.index, index) + 1)
        history = CachedHistory(self._prefetcher, shown.stats)
        if (
            len(steps) > _EASED_STEP
            or look.adaptation != self.look.adaptation
            or not history.has(shown.index)
            or any(adaptation.starts_shot(history, each) for each in steps)
        ):
            self.easing.reset()
        else:
            since = self._made_at if self.easing.is_active else self._now()
            self.easing.begin(shown.scene, self.preparer.scene(shown.index, look), since)

    def _prepare(
        self, index: int, look: Look, renderer: Renderer, hurried: bool
    ) -> PreparedFrame | None:
        self.look, self._made_at = look, self._now()
        ease = partial(self.easing.apply, now=self._made_at)
        self.operator_problem, self._retry_at = None, math.inf
        try:
            with background.without_waiting():
                return self.preparer.prepare(index, look, renderer, hurried=hurried, adjust=ease)
        except Error as error:  # The operator failed or is not ready: keep the last good curve.
            self._note(error)
            is_awaited = isinstance(error, Pending) and not isinstance(error, Overdue)
        plain = replace(look, chosen_operator=None)
        prepared = self.preparer.prepare(index, plain, renderer, hurried=hurried, adjust=ease)
        if prepared and is_awaited:
            prepared = replace(prepared, settled=False)
        if prepared and self.prepared and not isinstance(self.prepared.tone_map.curve, GainMap):
            return replace(prepared, tone_map=self.prepared.tone_map)
        return prepared

    def _note(self, error: Error) -> None:
        self.operator_problem = str(error)
        if isinstance(error, Pending):
            self._retry_at = self._now() + _RETRY
