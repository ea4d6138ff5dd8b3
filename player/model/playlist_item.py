"""Whatever can be opened as a clip."""

from typing import Protocol

from .clip import Clip
from .input_options import InputOptions


class PlaylistItem(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def arguments(self) -> tuple[str, ...]:
        """The words that name this clip on a command line."""

    def open(self, input_options: InputOptions) -> Clip: ...
