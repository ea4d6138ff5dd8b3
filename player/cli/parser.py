"""An argument parser with one-line errors, which accepts values and paths that start with -."""

import argparse
import os
import re
from collections.abc import Sequence
from typing import NoReturn

from ..base.errors import UsageError, hint
from ..model.selection import parse_selection


class Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, description: str) -> None:
        super().__init__(
            prog,
            description=description,
            allow_abbrev=False,  # A short form would break as soon as a flag was added.
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}; see {self.prog} --help")

    def add_switch(self, flag: str, text: str) -> None:
        self.add_argument(flag, action="store_true", help=text)

    def read(self, words: Sequence[str]) -> argparse.Namespace:
        arguments = self.parse_intermixed_args(self._unambiguous(words))
        if "start" in arguments:  # From here on, `frames` stands for all three flags.
            arguments.frames = parse_selection(arguments.frames, arguments.start, arguments.end)
        return arguments

    def _unambiguous(self, words: Sequence[str]) -> list[str]:
        """Bind each value to its flag, and mark file names that start with a dash."""
        flags = self._option_string_actions
        result: list[str] = []
        remaining = list(words)
        while remaining:
            word = remaining.pop(0)
            flag = word.partition("=")[0]
            if word == "--":
                return result + [_as_path(each) for each in remaining]
            if word in flags and flags[word].nargs == "?" and not "".join(remaining[:1]).isdigit():
                result.append(f"{word}={flags[word].const}")  # Its optional value is a number.
            elif (
                word in flags and flags[word].nargs != 0 and remaining and remaining[0] not in flags
            ):
                result.append(f"{word}={remaining.pop(0)}")
            elif flag in flags or not word.startswith("-"):
                result.append(word)
            elif os.path.lexists(word) or re.search(r"[/\\]|\.\w+$", flag):
                result.append(_as_path(word))
            else:
                nearest = hint(flag, flags)
                advice = nearest if nearest.endswith("?") else f"see {self.prog} --help"
                raise UsageError(f"there is no option {flag}; {advice}")
        return result


def _as_path(word: str) -> str:
    return f".{os.sep}{word}" if word.startswith("-") else word
