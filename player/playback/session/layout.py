"""Which layout is in use, watch or review, and what that changes about play."""

from ...settings.playing import PlayOptions
from ..engine.player import Player


class LayoutChoice:
    """It changes play only for a person at the window. A program gets the same in both."""

    def __init__(self, options: PlayOptions) -> None:
        self.chosen = options.layout
        self._is_attended = options.is_attended

    def name_for(self, player: Player) -> str:
        if self.chosen != "auto":
            return self.chosen
        clip = player.clip
        is_still = clip.is_indexed() and clip.known_length() == 1
        return "watch" if clip.info.is_video and not is_still else "review"

    def is_watching(self, player: Player) -> bool:
        return self._is_attended and self.name_for(player) == "watch"

    def stops_at_end(self, player: Player) -> bool:
        return self.is_watching(player) and player.clip.is_long_film

    def frees_start(self, player: Player) -> bool:
        """Whether --start only says where to begin, and is no limit."""
        selection = player.options.selection
        return self.is_watching(player) and selection.start is not None and selection.end is None
