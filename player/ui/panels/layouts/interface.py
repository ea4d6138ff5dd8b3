"""What a layout supplies. The panels that a key opens, such as the histogram, show in every one."""

from abc import ABC, abstractmethod

from ....base.rectangle import Rectangle


class Layout(ABC):
    """Measures are in points."""

    holds_bar_room = True  # Subtitles and cards stay above the bar's place after it has faded.

    @abstractmethod
    def bar_height(self, width: float) -> int: ...

    @abstractmethod
    def draw_heading(self, room: Rectangle[float], width: float) -> Rectangle[float]:
        """What fades with the bar at the top of `room`, in a window that wide. Gives the rest."""

    @abstractmethod
    def draw_bar(self, box: Rectangle[float]) -> bool:
        """Tells whether the menu's button was clicked."""

    @abstractmethod
    def draw_settings(self, box: Rectangle[float]) -> None: ...

    @abstractmethod
    def draw_help(self, window: Rectangle[float]) -> None: ...

    @abstractmethod
    def draw_menu(self) -> None:
        """The items of the open menu."""

    def draw_notes(self, room: Rectangle[float]) -> Rectangle[float]:
        """Their card, at the top right of `room`, and their pins. Gives the room below."""
        return room

    def has_news(self) -> bool:
        """Whether a worker of its own has finished something that is yet to be drawn."""
        return False

    def close(self) -> None:  # noqa: B027
        """Stop its workers."""
