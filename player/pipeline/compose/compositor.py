"""From a review's pictures to all that is drawn, in the window or in a file."""

from collections.abc import Callable
from dataclasses import replace

from ...base.arrays import Array, Size
from ...renderers.checkerboard import checkerboard
from ...renderers.composition import Composition, Rectangle, render_panes
from ...renderers.interface import Depth, Placement, Renderer
from ...renderers.overlays import for_target, lay_on
from ...tonemapping.look import Look
from ...tonemapping.tone_map import ToneMap
from .burn_in import burn_in
from .layout import PlacedSide, arranged, pane_size
from .review import Review
from .sides import Sides, as_alpha
from .subtitles import Subtitles

_COMPONENTS = {"red": 0, "green": 1, "blue": 2}


def composed(
    sides: Sides,
    placed: list[PlacedSide],
    look: Look,
    review: Review,
    size: Size,
    clear: Rectangle,
    subtitles: Subtitles | None,
    *,
    wait: bool,
) -> Composition:
    """`clear` is the part of the target that nothing else will cover. `wait` is for subtitles."""
    if review.channel == "alpha":
        placed = [p if p.side is sides.difference else _as_alpha(p, look) for p in placed]
    panes = [each.pane(sides.a.frame) for each in placed]
    overlays = []
    for pane, (side, _, (left, right)) in zip(panes, placed, strict=True):
        if review.checkerboard and side.alpha and review.channel != "alpha":
            area = Rectangle(left, 0, right, size[1])
            overlays.append(checkerboard(side.alpha, pane.placement, area, look.target))
    picture = picture_area(placed)
    if subtitles:
        overlays += subtitles.overlays(sides.a.index, picture.within(clear), look.target, wait=wait)
    if review.burn_in:
        cards = burn_in(sides, placed, look, review, picture.within(clear))
        overlays += (for_target(each, look.target) for each in cards)
    return Composition(tuple(panes), tuple(each for each in overlays if each.pixels.size))


def picture_area(placed: list[PlacedSide]) -> Rectangle:
    first, last = placed[0].reference, placed[-1].reference
    return Rectangle(first.left, first.top, last.left + last.width, last.top + last.height)


def _as_alpha(placed: PlacedSide, look: Look) -> PlacedSide:
    return placed._replace(side=as_alpha(placed.side, look))


def fitted(sides: Sides, review: Review, size: Size) -> list[PlacedSide]:
    room = pane_size(size, review, is_comparing=sides.b is not None)
    return arranged(sides, review, Placement.fitted(sides.a.frame, room), size[0])


def natural_size(size: Size, review: Review, *, is_comparing: bool) -> Size:
    """Of a target that shows pictures of this size unscaled."""
    return size[0] * (2 if is_comparing and review.mode == "side" else 1), size[1]


def rendered(
    sides: Sides,
    look: Look,
    review: Review,
    renderer: Renderer,
    size: Size,
    depth: Depth = 8,
    adjust: Callable[[ToneMap], ToneMap] = lambda same: same,
    subtitles: Subtitles | None = None,
) -> Array:
    """The whole review, fitted into a new (H, W, 3) array."""
    placed = fitted(sides, review, size)
    whole = Rectangle(0, 0, *size)
    panes, overlays = composed(sides, placed, look, review, size, whole, subtitles, wait=True)
    panes = tuple(pane._replace(tone_map=adjust(pane.tone_map)) for pane in panes)
    if review.channel == "luminance":
        panes = tuple(p._replace(tone_map=replace(p.tone_map, saturation=0.0)) for p in panes)
    image = render_panes(renderer, panes, size, depth)
    if (component := _COMPONENTS.get(review.channel or "")) is not None:
        image[...] = image[..., component : component + 1]
    lay_on(image, overlays)
    return image
