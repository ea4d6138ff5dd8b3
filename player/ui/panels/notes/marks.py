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
_HINT = 40  # characters


def draw_badge(kit: Kit, centre: Point, number: int) -> None:
    x, y = centre
    kit.canvas.add_circle_filled(centre, _RADIUS, COLOUR)
    kit.text(str(number), Rectangle(x - 20, y - 12, x + 20, y + 12), _INK, align=0.5)


def draw_pin(kit: Kit, pin: Pin | None, number: int) -> None:
    """A ring, so that the point itself stays in view. It shows on both sides of a comparison."""
    view, scale = kit.view, kit.view.scale
    for placed in view.placed() if pin and is_in_picture(pin) else ():
        assert pin
        at, (left, right) = placed.reference, placed.columns
        x, y = at.left + pin[0] * at.width, at.top + pin[1] * at.height
        if left <= x <= min(right, view.viewport[0]) and 0 <= y <= view.viewport[1]:
            x, y = x / scale, y / scale
            kit.canvas.add_circle((x, y), _RING, theme.SHADOW, 24, 4)
            kit.canvas.add_circle((x, y), _RING, COLOUR, 24, 2)
            across = -12 if x + 24 > right / scale else 12
            beside = x + across, y + (12 if y < 24 else -12)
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
