"""What `--compare` names: one clip for every source, or each source's previous version."""

import contextlib
from collections.abc import Callable
from typing import NamedTuple, Self

from ...model.clip import Clip
from ...model.input_options import InputOptions
from .cuts import previous_version
from .versions import means_previous


class Comparison(NamedTuple):
    named: Clip | None = None
    is_with_previous: bool = False

    @classmethod
    def of(cls, given: object, open_given: Callable[[], Clip]) -> Self:
        """`given` is as the user gave it, or None for no comparison."""
        if means_previous(given):
            return cls(is_with_previous=True)
        return cls() if given is None else cls(open_given())

    def beside(self, clip: Clip, options: InputOptions, stack: contextlib.ExitStack) -> Clip | None:
        """The second source for that one. The stack closes a previous version."""
        if self.is_with_previous:
            return stack.enter_context(previous_version(clip, options))
        return self.named
