"""An argument parser with one-line errors, which accepts values and paths that start with -."""

import argparse
import copy
import os
import re
import shlex
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NoReturn

from ..base.errors import UsageError, did_you_mean
from ..tonemapping.look import built_in_parameters

MORE_FLAGS = "--flags"  # Its value is split into words, which take its place.

_FLAG_WIDTH = 28  # columns

# argparse's own messages, in plainer words
_REWORDINGS = {
    r"the following arguments are required: (.*)": r"missing \1",
    r"argument (\S+): expected one argument": r"\1 needs a value",
    r"argument (\S+): ignored explicit argument .*": r"\1 takes no value",
    r"unrecognized arguments: (.*)": r"this command has no use for \1",
}
# What other players call our flags
_OTHER_NAMES = {"--fs": "--fullscreen", "--sub-file": "--sub", "--brightness": "--exposure"}


class Parser(argparse.ArgumentParser):
    def __init__(
        self,
        prog: str,
        description: str,
        usage: str,
        examples: Mapping[str, str],
        common_flags: str | None,
    ) -> None:
        super().__init__(
            prog,
            usage=f"{prog} {usage}".strip(),
            description=description,
            allow_abbrev=False,  # A short form would break as soon as a flag was added.
            add_help=False,
        )
        self.examples = examples
        self.brief_help: dict[str, str] = {}  # by flag, for the short page
        self._common_flags = common_flags.split() if common_flags else None
        self.add_argument("-h", "--help", action="help", help="Show examples and common options.")
        self.add_argument("--help-all", action=_FullHelp, nargs=0, help="Show every option.")

    def format_help(self, *, is_full: bool = False) -> str:
        return _help_text(self, None if is_full else self._common_flags)

    def error(self, message: str) -> NoReturn:
        for pattern, plain in _REWORDINGS.items():
            message = re.sub(f"^{pattern}", plain, message)
        page = "--help-all" if message.startswith("-") else "--help"  # the one with that flag
        raise UsageError(f"{message}; see {self.prog} {page}")

    def add_switch(self, flag: str, text: str) -> None:
        self.add_argument(flag, action="store_true", help=text)

    def read(self, words: Sequence[str]) -> argparse.Namespace:
        return self.parse_intermixed_args(self._unambiguous(words))

    def takes(self, flag: str, following: str) -> bool:
        """Whether the word that follows is this flag's value."""
        flags = self._option_string_actions
        if flag not in flags or flags[flag].nargs == 0 or following in flags:
            return False
        return flags[flag].nargs != "?" or following.isdigit()  # An optional value is a number.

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
            if flag == MORE_FLAGS and flag in flags and (word != flag or remaining):
                remaining[:0] = _split(remaining.pop(0) if word == flag else word[len(flag) + 1 :])
            elif remaining and self.takes(word, remaining[0]):
                result.append(f"{word}={remaining.pop(0)}")
            elif word in flags and flags[word].nargs == "?":
                result.append(f"{word}={flags[word].const}")
            elif result and result[-1].startswith("--set=") and _is_stray_setting(word):
                raise UsageError(f"--set takes one setting; repeat it, as in --set {word}")
            elif flag in flags or not word.startswith("-"):
                result.append(word)
            elif os.path.lexists(word) or re.search(r"[/\\]|\.\w+$", flag):
                result.append(_as_path(word))
            else:
                raise UsageError(f"there is no option {flag}; {self._instead_of(flag)}")
        return result

    def _instead_of(self, flag: str) -> str:
        flags, name = self._option_string_actions, flag.lstrip("-").replace("-", "_")
        lacks_flag = f"--{name.replace('_', '-')}" not in flags
        if "--set" in flags and name in built_in_parameters() and lacks_flag:
            return f"write --set {name}=VALUE"
        if "--skip-existing" in flags and name in ("resume", "continue"):
            return "--skip-existing finishes an interrupted export"
        if (ours := _OTHER_NAMES.get(flag)) in flags:
            return f"did you mean {ours}?"
        return did_you_mean(flag, flags) or f"see {self.prog} --help-all"


class _FullHelp(argparse.Action):
    def __call__(self, parser: Any, *_: object, **__: object) -> None:
        print(parser.format_help(is_full=True), end="")
        parser.exit()


def _help_text(parser: Parser, only: Collection[str] | None) -> str:
    """It opens with examples. With `only`, it shows those flags alone, in one list."""
    page = argparse.RawDescriptionHelpFormatter(parser.prog, max_help_position=_FLAG_WIDTH)
    page.add_text(parser.description)
    page.add_text(_examples(parser.examples))
    page.add_text(f"usage: {parser.usage}")
    if only is None:
        sections = {group.title: group._group_actions for group in parser._action_groups}
    else:
        common = [_in_brief(parser, flag) for flag in (*only, "--help-all")]
        sections = {"common options": [*parser._get_positional_actions(), *common]}
    for title, actions in sections.items():
        page.start_section(title)
        page.add_arguments(actions)
        page.end_section()
    page.add_text(parser.epilog)
    return page.format_help()


def _in_brief(parser: Parser, flag: str) -> argparse.Action:
    action = copy.copy(parser._option_string_actions[flag])
    action.help = parser.brief_help.get(flag, action.help)
    return action


def _examples(examples: Mapping[str, str]) -> str:
    width = max(len(words) for words, meaning in examples.items() if meaning)
    lines = (
        f"  hdrplay {words:<{width}}  {meaning and '# '}{meaning}".rstrip()
        for words, meaning in examples.items()
    )
    return "\n".join(["examples:", *lines])


def _split(text: str) -> list[str]:
    """As a shell does, but a backslash stays, for Windows' paths."""
    words = shlex.shlex(text, posix=True)
    words.whitespace_split, words.commenters, words.escape = True, "", ""
    try:
        return list(words)
    except ValueError as error:
        raise UsageError(f"{MORE_FLAGS} {text}: a quote is left open; close it") from error


def _as_path(word: str) -> str:
    return f".{os.sep}{word}" if word.startswith("-") else word


def _is_stray_setting(word: str) -> bool:
    """NAME=VALUE, and neither a file nor a pattern of files."""
    return bool(re.fullmatch(r"\w+=([-\d.]+|\w+)", word)) and not os.path.lexists(word)
