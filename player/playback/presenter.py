"""The picture on show, and what it takes to keep it current."""

from collections.abc import Callable
from dataclasses import replace

from ..base.errors import Error
from ..pipeline.history import KnownHistory
from ..pipeline.prefetcher import Supply
from ..pipeline.preparing import Picture, PictureMaker
from ..renderers.interface import Renderer
from ..tonemapping import adaptation
from ..tonemapping.look import Look
from ..tonemapping.scene import Scene
from ..tonemapping.tone_map import Map, Tone
from .easing import Easing

_EASED_STEP = 8  # Easing carries on across at most this many frames.


class Stage:
    def __init__(self, supply: Supply, now: Callable[[], float]) -> None:
        self.picture: Picture | None = None
        self.draft: Picture | None = None  # the latest attempt, whether or not it was shown
        self.operator_problem: str | None = None
        self.easing = Easing()
        self.maker = PictureMaker(supply)
        self._supply = supply
        self._now = now
        self.look: Look | None = None  # the draft's
        self._made_at = 0.0
        self._inputs: tuple[object, ...] = ()

    def is_ready(self, index: int) -> bool:
        """Whether the frame has been read, or never can be."""
        showing = self.maker.showing(index)
        is_known = self._supply.record(self._supply.clip.held(index)) is not None
        return is_known and (showing in self._supply.cache.damaged or self._has(showing))

    def show(
        self, index: int, look: Look, renderer: Renderer, *, hurried: bool, exact: bool
    ) -> bool:
        """Bring the picture up to date, and say whether it now stands for this index.

        `exact` accepts only a settled picture. Otherwise a guess shows, and eases to the truth.
        """
        showing = self.maker.showing(index)
        if showing in self._supply.cache.damaged:
            return True  # No frame can be read, so there is nothing to wait for.
        if not self._has(showing):
            return False
        is_fresh = self.draft and self._inputs == self._inputs_of(
            self.draft, showing, look, hurried
        )
        if not is_fresh or self.easing.is_active:
            revision = self._supply.revision
            if exact:
                self.easing.reset()
            else:
                self._ease_from_guess(showing, look)
            self.draft = self._make(showing, look, renderer, hurried)
            self._inputs = self._inputs_of(self.draft, showing, look, hurried) if self.draft else ()
            if revision != self._supply.revision and not (self.draft and self.draft.settled):
                self._inputs = ()  # What it lacked may have arrived while it was being made.
        if self.draft is None or (exact and not self.draft.settled):
            return False
        self.picture = self.draft
        return True

    def tone_for(self, look: Look, renderer: Renderer) -> Tone:
        """The frame on show under another look."""
        assert self.picture is not None
        try:
            other = self.maker.make(self.picture.index, look, renderer)
        except Error:
            other = None
        return (other or self.picture).tone

    def renumber(self, new_index: Callable[[int], int]) -> None:
        self.draft = None
        if shown := self.picture:
            self.picture = Picture(
                new_index(shown.index), shown.frame, shown.stats, shown.scene, shown.tone, False
            )

    def _has(self, index: int) -> bool:
        return self._supply.frame(index) is not None

    def _inputs_of(
        self, draft: Picture, index: int, look: Look, hurried: bool
    ) -> tuple[object, ...]:
        """All that a picture is made from. While this stays equal, so would the picture."""
        supply = self._supply
        stats = [record and (record.stats,) for record in map(supply.record, draft.consulted)]
        frames = [self._has(each) for each in draft.lacks_pixels]
        length = None if draft.settled else (supply.clip.known_length(), supply.clip.is_indexed())
        return (
            supply.clip,
            index,
            look,
            hurried,
            supply.frame(index) is draft.frame,
            stats,
            frames,
            length,
        )

    def _ease_from_guess(self, index: int, look: Look) -> None:
        shown, parameters = self.picture, adaptation.PARAMETERS
        if not (shown and self.look and (shown.lacks_stats or self.easing.is_active)):
            return
        steps = range(min(shown.index, index) + 1, max(shown.index, index) + 1)
        history = KnownHistory(self._supply, shown.stats)
        if (
            len(steps) > _EASED_STEP
            or look.values(parameters) != self.look.values(parameters)
            or not history.has(shown.index)
            or any(adaptation.starts_shot(history, each) for each in steps)
        ):
            self.easing.reset()
        else:
            since = self._made_at if self.easing.is_active else self._now()
            self.easing.begin(shown.scene, self.maker.scene(shown.index, look), since)

    def _make(self, index: int, look: Look, renderer: Renderer, hurried: bool) -> Picture | None:
        self.look, self._made_at = look, self._now()

        def ease(scene: Scene) -> Scene:
            return self.easing.apply(scene, self._made_at)

        try:
            self.operator_problem = None
            return self.maker.make(index, look, renderer, hurried=hurried, adjust=ease)
        except Error as error:  # A user's operator failed: keep the last good curve.
            self.operator_problem = str(error)
        plain = replace(look, chosen_operator=None)
        picture = self.maker.make(index, plain, renderer, hurried=hurried, adjust=ease)
        if picture and self.picture and not isinstance(self.picture.tone.curve, Map):
            return replace(picture, tone=self.picture.tone)
        return picture
