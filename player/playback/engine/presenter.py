"""Holds the prepared frame on screen, and prepares it again when its inputs change."""

import contextlib
import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ...base.errors import Busy, Error, Overdue, Pending
from ...kernels import background
from ...model.clip import Clip
from ...model.stats import Stats
from ...pipeline.prefetch.frame_sets import FrameSet
from ...pipeline.prefetch.history import CachedHistory
from ...pipeline.prefetch.prefetcher import Prefetcher
from ...pipeline.preparing import FramePreparer, PreparedFrame
from ...pipeline.track import Track
from ...renderers.interface import Renderer
from ...tonemapping import adaptation, output_lut
from ...tonemapping.look import LUT, Look
from ...tonemapping.tone_map import ToneMap
from .easing import Easing

_RETRY = 0.1  # seconds
_EASED_STEP = 8  # Easing carries on across at most this many frames.


class _Inputs(NamedTuple):
    """All that a frame is prepared from. While this stays equal, so would the result."""

    showing: int
    track: Track
    hurried: bool
    lut_version: object
    frames: FrameSet | None
    stats: dict[int, Stats | None]  # of the consulted frames that have a record
    has_pixels: list[bool]  # for each frame whose samples it lacked
    length: tuple[int, bool] | None  # as far as the clip is indexed, until the frame has settled


class Presenter:
    def __init__(self, prefetcher: Prefetcher, now: Callable[[], float]) -> None:
        self.prepared: PreparedFrame | None = None
        self.draft: PreparedFrame | None = None  # the latest attempt, whether or not it was shown
        self.look: Look | None = None  # the draft's
        self.error: Error | None = None  # why a tone map could not be made
        self.stand_in: ToneMap | None = None  # for the first frame, if its own is not ready
        self.easing = Easing()
        self.preparer = FramePreparer(prefetcher)
        self._prefetcher, self._now = prefetcher, now
        self._made_at = 0.0
        self._retry_at = math.inf  # when to ask again for a curve that was pending
        self._inputs: _Inputs | None = None
        self._good: Look | None = None  # the last that gave no error

    def is_ready(self, index: int) -> bool:
        """Whether the frame has been read, or never can be."""
        prefetcher, showing = self._prefetcher, self.preparer.showing(index)
        is_known = prefetcher.record(prefetcher.clip.held(index)) is not None
        return is_known and (
            showing in prefetcher.cache.damaged or bool(prefetcher.frames(showing))
        )

    def show(
        self, index: int, track: Track, renderer: Renderer, *, hurried: bool, exact: bool
    ) -> bool:
        """Bring `prepared` up to date, and return whether it now shows this index.

        `exact` accepts only a settled frame. Otherwise a provisional one shows, and is eased.
        """
        showing = self.preparer.showing(index)
        if showing in self._prefetcher.cache.damaged:
            return True  # No frame can be read, so there is nothing to wait for.
        if not (frames := self._prefetcher.frames(showing)):
            return False
        last = self._inputs if self._inputs and self._inputs.showing == showing else None
        is_fresh = last and last == self._inputs_of(showing, track, hurried, frames)
        if not is_fresh or self.easing.is_active or self._now() >= self._retry_at:
            revision = self._prefetcher.revision
            if exact:
                self.easing.reset()
            else:
                self._ease_from_provisional(showing, track.look)
            self.draft = draft = self._prepare(showing, track, renderer, hurried)
            self._inputs = self._inputs_of(showing, track, hurried, None)
            if revision != self._prefetcher.revision and not (draft and draft.settled):
                self._inputs = None  # What it lacked may have arrived while it was being made.
        if self.draft is None or (exact and not self.draft.settled):
            return False
        self.prepared = self.draft
        return True

    def is_current(self, index: int, look: Look, *, exact: bool) -> bool:
        """Whether the frame at this index shows under this look, or never can."""
        showing, prepared = self.preparer.showing(index), self.prepared
        if showing in self._prefetcher.cache.damaged:
            return True
        if not (prepared and prepared is self.draft and self.look == look):
            return False
        if isinstance(self.error, Busy) or not prepared.frames.serves(self._prefetcher.request):
            return False
        return not exact or (prepared.settled and prepared.index == showing)

    def wait_seconds(self, is_moving: bool) -> float:
        """How long until the same frame is worth preparing again. Play eases frame by frame."""
        if self.easing.is_active and not is_moving:
            return 1 / 60
        return _RETRY if self._retry_at < math.inf else math.inf

    def renumber(self, clip: Clip, new_index: Callable[[int], int]) -> None:
        self.draft = self._inputs = None
        if shown := self.prepared:
            a = replace(shown.a, clip=clip, index=new_index(shown.index))
            self.prepared = replace(
                shown, index=a.index, a=a, settled=False, lacks_stats=frozenset()
            )

    def note(self, error: Error) -> None:
        self.error = error
        if isinstance(error, Pending):
            self._retry_at = self._now() + _RETRY

    def _inputs_of(
        self, index: int, track: Track, hurried: bool, frames: FrameSet | None
    ) -> _Inputs | None:
        prefetcher, draft, clip, look = self._prefetcher, self.draft, track.clip, track.look
        if draft is None:
            return None
        record_of = prefetcher.cache.records.get
        return _Inputs(
            index,
            track,
            hurried,
            output_lut.version(look[LUT], look.target),
            frames or draft.frames,
            {each: found.stats for each in draft.consulted if (found := record_of(each))},
            [prefetcher.frame(each) is not None for each in draft.lacks_pixels],
            None if draft.settled else (clip.known_length(), clip.is_indexed()),
        )

    def _ease_from_provisional(self, index: int, look: Look) -> None:
        shown = self.prepared
        if not (shown and self.look and (shown.lacks_stats or self.easing.is_active)):
            return
        steps = range(min(shown.index, index) + 1, max(shown.index, index) + 1)
        history = CachedHistory(self._prefetcher, shown.stats, around=index)
        if (
            len(steps) > _EASED_STEP
            or look.adaptation != self.look.adaptation
            or not history.has(shown.index)
            or any(adaptation.starts_shot(history, each) for each in steps)
        ):
            self.easing.reset()
        else:
            since = self._made_at if self.easing.is_active else self._now()
            try:
                self.easing.begin(shown.scene, self.preparer.scene(shown.index, look), since)
            except Error:  # A user's adaptation failed, and preparing the frame will say so.
                self.easing.reset()

    def _prepare(
        self, index: int, track: Track, renderer: Renderer, hurried: bool
    ) -> PreparedFrame | None:
        self.look, self._made_at = track.look, self._now()
        self.error, self._retry_at = None, math.inf
        ease = partial(self.easing.apply, now=self._made_at)
        prepare = partial(self.preparer.prepare, index, hurried=hurried, adjust=ease)
        with background.if_ready():
            try:
                prepared = prepare(track, renderer)
            except Error as error:  # A user's code failed, or something is not ready.
                self.note(error)
            else:
                self._good = track.look if prepared else self._good
                return prepared
            *better, last = self._stand_ins(index, track.look)
            for look, held in better:
                with contextlib.suppress(Error):
                    prepared = prepare(replace(track, look=look), renderer, tone_map=held)
                    break
            else:
                prepared = prepare(replace(track, look=last[0]), renderer, tone_map=last[1])
            is_awaited = isinstance(self.error, Pending) and not isinstance(self.error, Overdue)
            return replace(prepared, settled=False) if prepared and is_awaited else prepared
        return None

    def _stand_ins(self, index: int, look: Look) -> Iterator[tuple[Look, ToneMap | None]]:
        """Best first: the last good curve, the last good look, and what needs no user's code."""
        held = self.stand_in
        if shown := self.prepared:
            is_same_frame = shown.frame is self._prefetcher.frame(index)
            held = shown.tone_map if is_same_frame else shown.reusable_tone_map
        good = self._good if self._good != look else None
        if held and not (good and good.operator.shader):  # which costs nothing, and still adapts
            yield look, held
        if good:
            yield replace(good, target=look.target), None
        if look.own_adaptation:
            yield (look := look.without_own_adaptation()), held
        yield replace(look, chosen_operator=None), None
