"""The watch layout's timeline: a piece for each chapter, and a thumbnail under the pointer."""

import itertools
from collections.abc import Callable

from slimgui import imgui

from ....base.arrays import Bytes, Size, fitted_size
from ....base.rectangle import Rectangle
from ....model.shots import chapter_title
from ....playback import wording
from ....playback.engine.driver import State
from ....playback.view.thumbnails import Thumbnails
from ...toolkit import theme
from ...toolkit.kit import Kit
from ..seeking import Scrubber

_TRACK = theme.grey(1, 0.28)
_POINTED = theme.grey(1, 0.5)
_LEAST_CHAPTER = 6  # points. A narrower one joins the one before.
_THUMBNAIL = (224, 140)  # the most, in points
_MOST_OF_HEIGHT = 0.28  # of the window, that a thumbnail takes
_PADDING = 4


class SeekBar:
    def __init__(self, kit: Kit, texture_of: Callable[[Bytes], int]) -> None:
        self._kit, self._texture_of, self._scrubber = kit, texture_of, Scrubber(kit)
        session = kit.controller.session
        self._thumbnails = Thumbnails(
            lambda: session.wake(), lambda: session.state in (State.SEEKING, State.BUFFERING)
        )
        self._revision = 0  # of the thumbnails, when last asked

    def has_news(self) -> bool:
        before, self._revision = self._revision, self._thumbnails.revision
        return before != self._revision

    def close(self) -> None:
        self._thumbnails.close()

    def draw(self, box: Rectangle[float]) -> None:
        kit, transport = self._kit, self._kit.player.transport
        length, middle = transport.clip.known_length(), box.centre[1]
        pointed = self._scrubber.pointed(box, length)

        def x_of(index: int) -> float:
            return box.left + min(index / max(length - 1, 1), 1) * box.width

        head, pointer = x_of(transport.index), box.left if pointed is None else x_of(pointed)
        for left, right in self._pieces(box, x_of):
            half = 2 if pointed is None else 4 if left <= pointer <= right + 2 else 2.5
            for end, colour in ((right, _TRACK), (pointer, _POINTED), (head, theme.ACCENT)):
                if end > left:
                    kit.fill(Rectangle(left, middle - half, min(end, right), middle + half), colour)
        for limit in {transport.first, transport.last} - {0, length - 1}:
            x = round(x_of(limit))
            kit.fill(Rectangle(x - 1, middle - 7, x + 1, middle + 7), theme.WARNING)
        radius = 6 if pointed is None else 7.5
        kit.canvas.add_circle_filled((head, middle), radius, kit.ink(theme.TEXT), 24)
        if pointed is None:
            self._thumbnails.cancel()
        else:
            with kit.drawing_on(imgui.get_foreground_draw_list()):
                self._draw_preview(pointed, pointer, box, is_scrubbing=imgui.is_item_active())

    def _pieces(
        self, box: Rectangle[float], x_of: Callable[[int], float]
    ) -> list[tuple[float, float]]:
        starts = [box.left]
        for first, _ in self._kit.player.clip.chapters():
            if starts[-1] + _LEAST_CHAPTER <= (x := round(x_of(first))) <= box.right - 2:
                starts.append(x)
        return [(left, right - 2) for left, right in itertools.pairwise([*starts, box.right + 2])]

    def _draw_preview(
        self, index: int, x: float, box: Rectangle[float], *, is_scrubbing: bool
    ) -> None:
        """While scrubbing, the window itself shows the place."""
        kit, clip = self._kit, self._kit.player.clip
        when = wording.clock_time(clip.time(index), longest=clip.time(clip.known_length()))
        chapter = chapter_title(clip.chapters(), index)
        width, height = self._thumbnail_size()
        picture, is_final = None, True
        if is_scrubbing:
            self._thumbnails.cancel()
        else:
            size = max(round(width * kit.view.scale), 1), max(round(height * kit.view.scale), 1)
            picture, is_final = self._thumbnails.at(kit.player.tracks.a, index, size)
        height = 0 if picture is None and is_final else height
        lines = [(chapter, theme.DIM), (when, theme.TEXT)][not chapter :]
        words = min(max(kit.width_of(text) for text, _ in lines) + 12, _THUMBNAIL[0])
        across = max(width if height else 0, words) + 2 * _PADDING
        left = round(max(min(x - across / 2, box.right + 6 - across), box.left - 6))
        top = box.top - 4 - len(lines) * theme.LINE - height - 2 * _PADDING
        card = Rectangle(left, top, left + across, box.top - 4)
        kit.fill(card, theme.PANEL, theme.ROUNDING + 2)
        corner = left + (across - width) // 2, top + _PADDING
        opposite = corner[0] + width, corner[1] + height
        if picture is not None:
            tint = theme.grey(1, 1 if is_final else 0.5)
            kit.canvas.add_image(self._texture_of(picture), corner, opposite, col=tint)
        elif height:
            kit.fill(Rectangle(*corner, *opposite), theme.FIELD)
        for place, (text, colour) in enumerate(lines):
            y = opposite[1] + place * theme.LINE + (2 if height else 0)
            kit.text(
                text, Rectangle(left + 6, y, card.right - 6, y + theme.LINE), colour, align=0.5
            )

    def _thumbnail_size(self) -> Size:
        view = self._kit.view
        tallest = min(_THUMBNAIL[1], _MOST_OF_HEIGHT * view.size[1] / view.scale)
        return fitted_size(self._kit.player.clip.info.display_size, (_THUMBNAIL[0], tallest))
