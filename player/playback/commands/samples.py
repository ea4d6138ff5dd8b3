"""The command behind the switch in the curve's panel."""

from dataclasses import replace

from ..controller import Command, Controller


class ToggleSamples(Command):
    def run(self, controller: Controller) -> None:
        player = controller.player
        player.review = replace(player.review, marks_samples=not player.review.marks_samples)
