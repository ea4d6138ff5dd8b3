"""The answer to a tuning key: where the value lies in its range, and where its default does."""

from ...base.parameters import Number
from ...base.rectangle import Rectangle
from ...playback import wording
from ..toolkit import theme
from ..toolkit.kit import Kit
from .parameter_rows import Span, span_for

_WIDTH = 300
_HEIGHT = 58


def draw(kit: Kit, parameter: Number, room: Rectangle[float]) -> Rectangle[float]:
    """On a card at the top left of `room`, which it gives."""
    editor = kit.controller.editor
    look, number = editor.look, editor.number(parameter)
    span, default = span_holding(parameter, number), look.default(parameter)
    card = room._replace(right=min(room.left + _WIDTH, room.right), bottom=room.top + _HEIGHT)
    kit.fill(card, theme.CARD, theme.ROUNDING)
    inner = card.inset(theme.MARGIN, 0)
    kit.text(wording.setting(parameter, look[parameter]), inner._replace(bottom=card.top + 26))

    middle = card.top + 31
    track = inner._replace(top=middle - 1, bottom=middle + 1)
    kit.fill(track, theme.CUT)
    knob = track.left + span.fraction_of(number) * track.width
    home = track.centre[0]
    if not isinstance(default, str):
        home = round(track.left + span.fraction_of(default) * track.width)
        kit.fill(track._replace(left=min(home, knob), right=max(home, knob)), theme.ACCENT)
        kit.fill(Rectangle(home - 1, middle - 6, home + 1, middle + 6), theme.ICON)
    kit.canvas.add_circle_filled((knob, middle), 4.5, theme.ACCENT)

    scale = inner._replace(top=card.bottom - theme.LINE - 2, bottom=card.bottom - 2)
    high, usual = wording.quantity(span.high), f"default {parameter.show(default)}"
    start = kit.text(wording.quantity(span.low), scale, theme.DIM) + theme.MARGIN
    end = kit.text(high, scale, theme.DIM, align=1) - kit.width_of(high) - theme.MARGIN
    width = kit.width_of(usual)
    left = max(min(home - width / 2, end - width - 1), start)  # under its mark, if there is room
    kit.text(usual, scale._replace(left=left, right=end), theme.DIM)
    return card


def span_holding(parameter: Number, number: float) -> Span:
    """The slider's span, or the whole range once the keys have gone beyond that."""
    span = span_for(parameter)
    if span.low <= number <= span.high or parameter.high - parameter.low > 1e12:
        return span
    return Span(parameter.low, parameter.high, span.logarithmic)
