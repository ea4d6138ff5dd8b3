"""Finds the command among the words of a command line."""

import os
from collections.abc import Sequence

from ..base.errors import UsageError, did_you_mean
from .commands import COMMANDS, is_command, parser_for

# Words that are no slip for a command. The player would wait for a folder of such a name.
_MEANINGS = {
    "--help": ("help", "usage", "man", "manual", "commands", "options"),
    "--version": ("version", "about"),
    "export": ("convert", "encode", "transcode", "tonemap", "save"),
    "bench": ("benchmark", "benchmarks"),
    "info": ("information", "probe", "inspect", "stats", "identify"),
    "play": ("open", "view", "watch"),
    "keys": ("shortcuts", "bindings", "keybindings", "hotkeys"),
    "spaces": ("colourspaces", "colorspaces"),
    "completion": ("complete", "autocomplete"),
}
_ALWAYS_COMMANDS = (("desktop", "install"), ("desktop", "remove"))  # even beside such a folder
_OUTPUT_FLAGS = {"-o", "--output"}


def command_in(words: Sequence[str]) -> tuple[str, list[str]]:
    """Its name, and the other words. Flags may come before it."""
    if not words:
        return "play", []
    if is_command(words[0]) or tuple(words[:2]) in _ALWAYS_COMMANDS:
        return words[0], list(words[1:])
    has_output = any(word.partition("=")[0] in _OUTPUT_FLAGS for word in words)
    for place, word in enumerate(words):
        # After a flag a path that exists wins, so old scripts still play it.
        is_meant = is_command(word) and (has_output or not os.path.lexists(word))
        if is_meant and "--version" not in words and _are_flags(words[:place], word):
            return word, [*words[:place], *words[place + 1 :]]
    _refuse_mistaken(words)
    if has_output:
        raise UsageError("only export writes a file; use hdrplay export SOURCE -o OUT")
    return "play", list(words)


def _are_flags(words: Sequence[str], command: str) -> bool:
    """Whether they are flags and their values, with none still to come."""
    if words and not words[0].startswith("-"):
        return False
    parsers = [parser_for(name) for name in {command, "play"} if words]
    remaining = list(words)
    while remaining:
        flag = remaining.pop(0)
        if flag == "--" or not flag.startswith("-"):
            return False
        if any(parser.takes(flag, "".join(remaining[:1])) for parser in parsers):
            if not remaining:
                return False
            del remaining[0]
    return True


def _refuse_mistaken(words: Sequence[str]) -> None:
    for place, word in enumerate(words):
        if not word.isalpha() or os.path.lexists(word):
            continue
        meant = next((name for name in _MEANINGS if word.lower() in _MEANINGS[name]), None)
        guess = f"did you mean {meant}?" if meant else did_you_mean(word, ["play", *COMMANDS])
        if guess and _are_flags(words[:place], "play"):
            remedy = "see hdrplay --help" if meant == "--help" else guess
            raise UsageError(f"there is no command or file {word!r}; {remedy}")
