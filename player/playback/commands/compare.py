"""Commands for a review: a second source beside the first, and the burn-in."""

from abc import abstractmethod
from dataclasses import replace

from ...pipeline.compose.review import GAIN, MODE, OFFSET, Review
from ...sources.discovery.versions import PREVIOUS
from ..controller import Command, Controller

_MODES = {
    "wipe": "wipe: drag to move it",
    "flip": "flip",
    "side": "side by side",
    "difference": "difference",
}


class CompareWith(Command):
    index: int | None  # in the playlist; None stops comparing

    def run(self, controller: Controller) -> str | None:
        session = controller.session
        session.compare(None if self.index is None else session.playlist.items[self.index])
        controller.view.wipe = None
        return "comparison off" if self.index is None else None


class CompareWithPath(Command):
    path: str | None

    def run(self, controller: Controller) -> None:
        controller.session.compare(self.path)
        controller.view.wipe = None


class ToggleCompareWithPrevious(Command):
    def run(self, controller: Controller) -> str | None:
        if (other := controller.session.options.compare) and other.name == PREVIOUS:
            return CompareWith(None).run(controller)
        CompareWithPath(PREVIOUS).run(controller)
        return None


class StepComparedSource(Command):
    """Through the rest of the playlist, and then off."""

    def run(self, controller: Controller) -> str | None:
        session = controller.session
        items, start = session.playlist.items, session.playlist.index
        compared = session.options.compare
        others = [(start + step) % len(items) for step in range(1, len(items))]
        if not (others or compared):
            return "there is only one source; drop another on the window to compare with it"
        ring: list[int | None] = [None, *others, None]
        now = next((at for at, index in enumerate(others, 1) if items[index] is compared), None)
        following = ring[now + 1] if now else None if compared else ring[1]
        return CompareWith(following).run(controller)


class _ReviewOfTwo(Command):
    """A change to the review that takes a second source."""

    def run(self, controller: Controller) -> str | None:
        if not controller.player.tracks.b:
            return "there is no second source yet; choose Compare with the next source in the menu"
        controller.player.review, message = self.changed(controller.player.review)
        return message

    @abstractmethod
    def changed(self, review: Review) -> tuple[Review, str | None]: ...


class SetCompareMode(_ReviewOfTwo):
    mode: str | None = None  # None takes the next.

    def changed(self, review: Review) -> tuple[Review, str]:
        mode = self.mode or MODE.stepped(review.mode, 1)
        return replace(review, mode=mode), _MODES[mode]


class Flip(_ReviewOfTwo):
    def changed(self, review: Review) -> tuple[Review, None]:
        flipped = review.mode != "flip" or not review.flipped
        return replace(review, mode="flip", flipped=flipped), None


class StepOffset(_ReviewOfTwo):
    by: int

    def changed(self, review: Review) -> tuple[Review, str]:
        offset = int(OFFSET.stepped(review.offset, self.by))
        return replace(review, offset=offset), f"B's frame offset {offset:+}"


class StepGain(_ReviewOfTwo):
    by: int

    def changed(self, review: Review) -> tuple[Review, str]:
        gain = GAIN.stepped(review.gain, self.by)
        return replace(review, mode="difference", gain=gain), f"difference amplified {2**gain:g}×"


class ToggleBurnIn(Command):
    def run(self, controller: Controller) -> str:
        player = controller.player
        player.review = replace(player.review, burn_in=not player.review.burn_in)
        return f"burn-in {'on' if player.review.burn_in else 'off'}"
