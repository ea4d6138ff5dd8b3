"""Commands for a review: a second source beside the first, and the burn-in."""

from dataclasses import replace

from ...pipeline.compose.review import GAIN, MODE, OFFSET
from ..controller import Command, Controller

_NOT_COMPARING = "there is no second source yet; choose Compare with the next source in the menu"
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


class StepComparedSource(Command):
    """Through the rest of the playlist, and then off."""

    def run(self, controller: Controller) -> str | None:
        session = controller.session
        items, compared, start = (
            session.playlist.items,
            session.options.compare,
            session.playlist.index,
        )
        others = [(start + step) % len(items) for step in range(1, len(items))]
        if not (others or compared):
            return "there is only one source; drop another on the window to compare with it"
        ring: list[int | None] = [None, *others, None]
        now = next((at for at, index in enumerate(others, 1) if items[index] is compared), None)
        following = ring[now + 1] if now else None if compared else ring[1]
        return CompareWith(following).run(controller)


class SetCompareMode(Command):
    mode: str | None = None  # None takes the next.

    def run(self, controller: Controller) -> str:
        player = controller.player
        if not player.tracks.b:
            return _NOT_COMPARING
        mode = self.mode or MODE.stepped(player.review.mode, 1)
        player.review = replace(player.review, mode=mode)
        return _MODES[mode]


class Flip(Command):
    def run(self, controller: Controller) -> str | None:
        player, review = controller.player, controller.player.review
        if not player.tracks.b:
            return _NOT_COMPARING
        flipped = review.mode != "flip" or not review.flipped
        player.review = replace(review, mode="flip", flipped=flipped)
        return None


class StepOffset(Command):
    by: int

    def run(self, controller: Controller) -> str:
        player = controller.player
        if not player.tracks.b:
            return _NOT_COMPARING
        offset = int(OFFSET.stepped(player.review.offset, self.by))
        player.review = replace(player.review, offset=offset)
        return f"B's frame offset {offset:+}"


class StepGain(Command):
    by: int

    def run(self, controller: Controller) -> str:
        player = controller.player
        if not player.tracks.b:
            return _NOT_COMPARING
        gain = GAIN.stepped(player.review.gain, self.by)
        player.review = replace(player.review, mode="difference", gain=gain)
        return f"difference amplified {2**gain:g}×"


class ToggleBurnIn(Command):
    def run(self, controller: Controller) -> str:
        player = controller.player
        player.review = replace(player.review, burn_in=not player.review.burn_in)
        return f"burn-in {'on' if player.review.burn_in else 'off'}"
