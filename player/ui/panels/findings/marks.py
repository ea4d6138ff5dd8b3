"""Where findings are: ticks on the timeline, and a ring round a faulty pixel."""

from ....base.rectangle import Rectangle
from ...toolkit import theme
from ...toolkit.kit import Kit

_HEIGHT = 9
_RING = 11
_LONGEST_HINT = 60  # characters


def draw_ticks(kit: Kit, box: Rectangle[float], length: int) -> None:
    """Along the bottom of a timeline of that many frames. One that lasts has a line to its end."""
    spans = {
        tuple(round(box.left + (at + 0.5) / length * box.width) for at in (each.first, each.last))
        for each in kit.player.check.results.findings
        if each.last < length
    }
    floor, colour = box.bottom - 3, kit.ink(theme.FAULT)
    for x, end in spans:
        kit.canvas.add_triangle_filled((x, floor - _HEIGHT), (x + 5, floor), (x - 5, floor), colour)
        kit.fill(Rectangle(x, floor - 2, end, floor), theme.FAULT)


def hints(kit: Kit, index: int) -> list[str]:
    """The timeline itself tells of frames that are missing or damaged."""
    return [
        each.text[:_LONGEST_HINT]
        for each in kit.player.check.results.findings
        if each.first <= index <= each.last and each.kind not in ("missing", "damaged")
    ]


def draw_rings(kit: Kit) -> None:
    """On a paused frame, once the user has asked for a finding. Hiding the controls hides them."""
    player, view = kit.player, kit.view
    is_wanted = player.check.is_asked and kit.controller.session.layout == "review"
    if not is_wanted or view.controls == "hidden" or player.transport.playing:
        return
    index, prepared, placed = player.displayed_index, player.prepared, view.placed()
    if not (prepared and placed):
        return
    at, (left, right), (width, height) = placed[0].reference, placed[0].columns, prepared.frame.size
    for finding in player.check.results.findings:
        if finding.first == index and finding.at:
            x = at.left + (finding.at[0] + 0.5) / width * at.width
            y = at.top + (finding.at[1] + 0.5) / height * at.height
            if left <= x <= min(right, view.viewport[0]) and 0 <= y <= view.viewport[1]:
                centre = x / view.scale, y / view.scale
                kit.canvas.add_circle(centre, _RING, theme.SHADOW, 32, 4)
                kit.canvas.add_circle(centre, _RING, theme.FAULT, 32, 2)
