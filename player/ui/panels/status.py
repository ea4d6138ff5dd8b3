"""The status line, and the notices below it."""

from .. import wording
from ..viewer import Viewer
from . import theme
from .kit import Box, Kit

_GAP = 4


def draw_status_line(kit: Kit, room: Box) -> Box:
    """It takes the top of `room`, and gives back the rest."""
    inside = Box(
        room.left + theme.MARGIN, room.top, room.right - theme.MARGIN, room.top + theme.ROW
    )
    name, facts = _source_name(kit.viewer), _facts(kit.viewer)
    least_for_name = min(kit.width_of(name), inside.width / 3)
    while True:
        rest = wording.SEPARATOR.join(["", *facts])
        room_for_name = inside.width - (rest_width := kit.width_of(rest))
        if room_for_name >= least_for_name or not facts:
            break
        facts.pop()
    name, name_width = kit.shortened(name, room_for_name)
    card = Box(
        room.left, inside.top, inside.left + name_width + rest_width + theme.MARGIN, inside.bottom
    )
    kit.fill(card, theme.CARD, theme.ROUNDING)
    kit.text(rest, inside._replace(left=kit.text(name, inside), right=room.right), theme.DIM)
    return room._replace(top=card.bottom + _GAP)


def draw_notices(kit: Kit, room: Box) -> None:
    viewer = kit.viewer
    lines = {notice.text: notice.is_warning for notice in viewer.notices.current()}
    if viewer.player.problem:
        lines[viewer.player.problem] = True
    for text, is_warning in lines.items():
        card = kit.label(text, room, theme.WARNING if is_warning else theme.TEXT)
        room = room._replace(top=card.bottom + _GAP)


def _source_name(viewer: Viewer) -> str:
    sources, index = viewer.session.sources, viewer.session.source_index
    place = f" ({index + 1}/{len(sources)})" if len(sources) > 1 else ""
    return sources[index].name + place


def _facts(viewer: Viewer) -> list[str]:
    """Those at the end are the first to go in a narrow window."""
    player, transport, counter = viewer.player, viewer.transport, viewer.player.counter
    facts = []
    if player.picture is None:
        facts.append("loading")
    elif transport.is_moving:
        facts += [f"{counter.fps:.1f} fps", f"{counter.dropped} dropped"]
    if transport.speed != 1 or transport.direction < 0:
        facts.append(f"speed {transport.speed * transport.direction:g}×")
    if viewer.channel:
        facts.append(f"{viewer.channel} only")
    return [*facts, *wording.look_facts(player.look)]
