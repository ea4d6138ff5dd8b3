"""Where notes are: pins on the picture, and flags on the timeline."""

from ....base.rectangle import Rectangle
from ....notes.note import Pin
from ....notes.places import is_in_picture
from ....playback.view.zoom import Point
from ...toolkit import theme
from ...toolkit.kit import Kit

COLOUR = theme.rgb(0.5, 0.9, 0.55)
_INK = theme.grey(0.05)
_RADIUS = 9
_RING = 6
_REACH = 12  # from a ring to its number, each way
_HINT = 40  # characters


def draw_badge(kit: Kit, centre: Point, number: int) -> None:
    x, y = centre
    kit.canvas.add_circle_filled(centre, _RADIUS, COLOUR)
    kit.text(str(number), Rectangle(x - 20, y - 12, x + 20, y + 12), _INK, align=0.5)


def draw_pin(kit: Kit, pin: Pin | None, number: int) -> list[Point]:
    """On each side of a comparison. A ring leaves the point in view. Gives where they are."""
    view, drawn = kit.view, []
    if not (pin and is_in_picture(pin)):
        return []
    for placed in view.placed():
        at, (left, right), clear = placed.reference, placed.columns, view.clear_area
        x, y, right = (
            at.left + pin[0] * at.width,
            at.top + pin[1] * at.height,
            min(right, clear.right),
        )
        if left <= x <= right and 0 <= y <= clear.bottom:
            drawn.append(centre := (x / view.scale, y / view.scale))
            _draw_ring(kit, centre, number, right / view.scale)
    return drawn


def _draw_ring(kit: Kit, centre: Point, number: int, right: float) -> None:
    x, y = centre
    kit.canvas.add_circle(centre, _RING, theme.SHADOW, 24, 4)
    kit.canvas.add_circle(centre, _RING, COLOUR, 24, 2)
    beside = (
        x + (-_REACH if x + 2 * _REACH > right else _REACH),
        y + (_REACH if y < 2 * _REACH else -_REACH),
    )
    kit.canvas.add_circle_filled(beside, _RADIUS + 1, theme.SHADOW)
    draw_badge(kit, beside, number)


def draw_flags(kit: Kit, box: Rectangle[float], length: int) -> None:
    """Along the top of a timeline of that many frames."""
    noted = kit.controller.session.notes.on(kit.player.clip)
    top, colour = box.top + 1, kit.ink(COLOUR)
    for x in {round(box.left + (at + 0.5) / length * box.width) for at in noted if at < length}:
        kit.canvas.add_triangle_filled((x - 5, top), (x + 5, top), (x, top + 8), colour)


def hints(kit: Kit, index: int) -> list[str]:
    """The start of each note on that frame."""
    texts = (
        each.note.text for each in kit.controller.session.notes.on(kit.player.clip).get(index, ())
    )
    return [f"“{text[:_HINT]}{'…' if len(text) > _HINT else ''}”" for text in texts][:2]
