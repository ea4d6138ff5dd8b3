"""The status line, and the notices below it."""

from .. import wording
from ..viewer import Viewer
from . import theme
from .kit import Box, Kit

_GAP = 4
_LEAST_NAME_WIDTH = 90


def draw_status_line(kit: Kit, room: Box) -> Box:
    """It takes the top of `room`, and gives back the rest."""
    viewer = kit.viewer
    inside = room.inset(theme.MARGIN, 0)._replace(bottom=room.top + theme.ROW)
    facts = _facts(viewer)
    name_room = max(
        inside.width - kit.width_of(wording.SEPARATOR.join(["", *facts])), _LEAST_NAME_WIDTH
    )
    name, name_width = kit.shortened(_source_name(viewer), name_room)
    rest = wording.SEPARATOR.join(["", *facts])
    rest, rest_width = kit.shortened(rest, inside.width - name_width)
    inside = inside._replace(right=inside.left + name_width + rest_width)
    kit.fill(inside.inset(-theme.MARGIN, 0), theme.CARD, theme.ROUNDING)
    end = kit.text(name, inside)
    kit.text(rest, inside._replace(left=end, right=inside.right + 1), theme.DIM)
    return room._replace(top=inside.bottom + _GAP)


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
    player, transport, counter = viewer.player, viewer.transport, viewer.player.counter
    facts = [wording.look_summary(player.look)]
    if player.picture is None:
        facts.append("loading")
    elif transport.is_moving:
        facts += [f"{counter.fps:.1f} fps", f"{counter.dropped} dropped"]
    elif counter.dropped:
        facts.append(f"{counter.dropped} dropped")
    if transport.speed != 1:
        facts.append(f"{transport.speed:g}×")
    if viewer.channel:
        facts.append(f"{viewer.channel} only")
    return facts
