"""Going from one bad frame to the next."""

from ...model.clip import Clip
from ..controller import Command, Controller


class StepFinding(Command):
    by: int  # 1 or −1

    def run(self, controller: Controller) -> str:
        if controller.session.layout != "review":
            return "bad frames are looked for in the review layout"
        player = controller.player
        player.check.ask()
        transport, results = player.transport, player.check.results
        places = sorted({each.first for each in results.findings if each.first in transport.span})
        onward = [at for at in places[:: self.by] if self.by * (at - transport.index) > 0]
        if not onward and results.problem:
            return f"checking has stopped: {results.problem}"
        if not onward and results.checked < 1:
            transport.pause()  # That leaves it the machine.
            return f"checking for bad frames: {results.checked:.0%} done; marks will appear"
        if not places:
            return "no bad frames were found"
        index = (onward or places[:: self.by])[0]
        transport.pause()
        transport.seek(index)
        found = [each for each in results.findings if each.first == index]
        frames = _named(player.clip, index, max(each.last for each in found))
        what = "; ".join(each.text for each in found)
        return f"{places.index(index) + 1} of {len(places)}, {frames}: {what}"


def _named(clip: Clip, *ends: int) -> str:
    """As the bar numbers them: in a cut, by the shot's own frames."""
    labels = dict.fromkeys(source.label(own) for source, own in map(clip.origin, ends))
    shot = clip.shot_at(ends[0])
    return f"{shot.name + ', ' if shot else ''}frame {' to '.join(labels)}"
