"""What a playlist holds."""

from dataclasses import dataclass
from typing import Protocol

from ..model.clip import Clip
from ..model.input_options import InputOptions


class PlaylistItem(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def arguments(self) -> tuple[str, ...]:
        """The words that name this clip on a command line."""

    def open(self, input_options: InputOptions) -> Clip: ...


@dataclass(frozen=True)
class BorrowedClip:
    """A clip that a program has opened, and that is the program's to close."""

    clip: Clip

    @property
    def name(self) -> str:
        return self.clip.name

    @property
    def arguments(self) -> tuple[str, ...]:
        return tuple(str(path.absolute()) for path in self.clip.files()) or ("SOURCE",)

    def open(self, input_options: InputOptions) -> Clip:
        return self.clip
