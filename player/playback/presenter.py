"""Holds the prepared frame on screen, and prepares it again when its inputs change."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ..base.errors import Error
from ..pipeline.history import CachedHistory
from ..pipeline.prefetcher import Prefetcher
from ..pipeline.preparing import FramePreparer, PreparedFrame
from ..renderers.interface import Renderer
from ..tonemapping import adaptation
from ..tonemapping.look import Look
from ..tonemapping.tone_map import GainMap, ToneMap
from .easing import Easing

_EASED_STEP = 8  # Easing carries on across at most this many frames.


class Presenter:
    def __init__(self, prefetcher: Prefetcher, now: Callable[[], float]) -> None:
        self.prepared: PreparedFrame | None = None
        self.draft: PreparedFrame | None = None  # the latest attempt, whether or not it was shown
        self.operator_problem: str | None = None
        self.easing = Easing()
        self.preparer = FramePreparer(prefetcher)
        self._prefetcher = prefetcher
        self._now = now
        self.look: Look | None = None  # the draft's
        self._made_at = 0.0
        self._inputs: tuple[object, ...] = ()

    def is_ready(self, index: int) -> bool:
        """Whether the frame has been read, or never can be."""
        showing = self.preparer.showing(index)
        is_known = self._prefetcher.record(self._prefetcher.clip.held(index)) is not None
        return is_known and (showing in self._prefetcher.cache.damaged or self._has(showing))

    def show(
        self, index: int, look: Look, renderer: Renderer, *, hurried: bool, exact: bool
    ) -> bool:
        """Bring `prepared` up to date, and return whether it now shows this index.

        `exact` accepts only a settled frame. Otherwise a provisional one shows, and is eased.
        """
        showing = self.preparer.showing(index)
        if showing in self._prefetcher.cache.damaged:
            return True  # No frame can be read, so there is nothing to wait for.
        if not self._has(showing):
            return False
        if self._inputs != self._inputs_of(showing, look, hurried) or self.easing.is_active:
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
        self.prepared = self.draft
        return True

    def tone_map_for(self, look: Look, renderer: Renderer) -> ToneMap:
        """The frame on screen under another look."""
        assert self.prepared is not None
        try:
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
        return clip, index, look, hurried, is_same_frame, stats, frames, length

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
        try:
            self.operator_problem = None
            return self.preparer.prepare(index, look, renderer, hurried=hurried, adjust=ease)
        except Error as error:  # A user's operator failed: keep the last good curve.
            self.operator_problem = str(error)
        plain = replace(look, chosen_operator=None)
        prepared = self.preparer.prepare(index, plain, renderer, hurried=hurried, adjust=ease)
        if prepared and self.prepared and not isinstance(self.prepared.tone_map.curve, GainMap):
            return replace(prepared, tone_map=self.prepared.tone_map)
        return prepared
