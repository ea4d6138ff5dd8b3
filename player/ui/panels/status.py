"""The status line, and the notices."""

from ...base.rectangle import Rectangle
from ...pipeline.compose.review import CHANNEL_NAMES
from ...playback import wording
from ...playback.controller import Controller
from ...playback.engine.driver import State
from ...playback.session.placeholder import Placeholder
from ...sources import Source
from ...sources.discovery.versions import version_of
from ...tonemapping.describing import automatic_exposure
from ..toolkit import theme
from ..toolkit.kit import Kit
from . import gauge, readout

_GAP = 4


def draw_in_bar(kit: Kit, room: Rectangle[float]) -> None:
    _draw_line(kit, room, *_fitted_line(kit, room.width))


def draw_on_card(kit: Kit, room: Rectangle[float]) -> Rectangle[float]:
    """For when the bar is too narrow. It takes the top of `room`, and gives back the rest."""
    name, rest = _fitted_line(kit, room.width - 2 * theme.MARGIN)
    width = kit.width_of(name) + kit.width_of(rest) + 2 * theme.MARGIN
    card = Rectangle(room.left, room.top, room.left + width, room.top + theme.ROW)
    kit.fill(card, theme.CARD, theme.ROUNDING)
    _draw_line(kit, card._replace(left=card.left + theme.MARGIN), name, rest)
    return room._replace(top=card.bottom + _GAP)


def draw_osd(kit: Kit, room: Rectangle[float]) -> None:
    lines = {notice.text: notice.is_warning for notice in kit.osd.current()}
    if kit.player.problem:
        lines[kit.player.problem] = True
    answer, tuned = kit.view.gauge or ("", None)
    for text, is_warning in lines.items():
        if tuned and text == answer:
            card = gauge.draw(kit, tuned, room)
        else:
            card = kit.label(text, room, theme.WARNING if is_warning else theme.TEXT)
        room = room._replace(top=card.bottom + _GAP)


def _draw_line(kit: Kit, box: Rectangle[float], name: str, rest: str) -> None:
    kit.text(rest, box._replace(left=kit.text(name, box), right=box.right + 1), theme.DIM)


def _fitted_line(kit: Kit, width: float) -> tuple[str, str]:
    """The source's name, and as many whole facts as there is room for."""
    name, facts = _source_name(kit.controller), _facts(kit.controller, readout.is_shown(kit))
    least_for_name = min(kit.width_of(name), width / 3)
    while True:
        rest = wording.SEPARATOR.join(["", *facts])
        room_for_name = width - kit.width_of(rest)
        if room_for_name >= least_for_name or not facts:
            return kit.shortened(name, room_for_name)[0], rest
        del facts[min(reversed(facts), key=facts.__getitem__)]


def _source_name(controller: Controller) -> str:
    playlist = controller.session.playlist
    player, source = controller.player, controller.session.source
    if shot := player.clip.shot_at(player.displayed_index):
        return shot.name
    if (count := len(playlist.items)) == 1:
        version = version_of(source) if isinstance(source, Source) else ""
        return player.clip.name if version in player.clip.name else f"{player.clip.name} {version}"
    return f"{playlist.label(playlist.index)} ({playlist.index + 1} of {count})"


def _facts(controller: Controller, has_readout: bool) -> dict[str, bool]:
    """Each with whether to keep it longest, as what the user set is. Otherwise the last goes."""
    player = controller.player
    if isinstance(controller.session.source, Placeholder):
        return {}
    transport, counter = player.transport, player.counter
    facts: dict[str, bool] = {}
    if player.prepared and not player.look.data_limits:
        facts[automatic_exposure(player.look, player.prepared.scene)] = False
    if player.prepared is None or controller.session.state is State.OPENING:
        facts["loading"] = True
    elif transport.is_moving:
        if not has_readout:
            facts[f"{counter.fps:.1f} fps"] = False
        facts[f"{counter.dropped_here} dropped"] = False
    if transport.speed != 1 or transport.direction < 0:
        facts[f"speed {transport.speed * transport.direction:g}×"] = True
    if channel := player.review.channel:
        facts[f"{CHANNEL_NAMES[channel]} only"] = True
    look, renderer = player.look, controller.session.renderer
    if has_readout:
        return facts | dict.fromkeys(wording.look_facts(look, without=readout.NAMED), True)
    unchosen = None if look.chosen_operator else wording.operator_name(look.operator)
    facts |= {each: each != unchosen for each in wording.look_facts(look)}
    return facts | ({renderer.backend: False} if renderer else {})
