"""Writes the manual's pages that come from declarations: `python tools/docs/reference_pages.py`."""

import argparse
import inspect
import itertools
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import hdrplay
from hdrplay.base.parameters import Choice, Number, Parameter, Switch
from hdrplay.base.setting import Saved, Setting
from hdrplay.cli.commands import COMMANDS, parser_for
from hdrplay.playback.actions import GROUPS, Action
from hdrplay.playback.wording import capitalised
from hdrplay.settings import table
from hdrplay.tonemapping import adaptation, data_view, look, operators
from hdrplay.ui.input.keymap import Keymap

DOCS = Path(__file__).resolve().parents[2] / "docs"
_NOTICE = "<!-- Written by tools/docs/reference_pages.py. -->"
_SAVED_MARKS = {Saved.USER_FILE: "†", Saved.PRESET: "†", Saved.PLAYING: "‡"}
_IN_THE_OPENING = ("sources", "help", "help_all", "verbose")


def pages() -> dict[str, str]:
    """By their paths in docs/."""
    parts = {"flags": _flags(), "keys": _keys(), "operators": _operators()}
    whole = {name: "\n\n".join([_NOTICE, *page]) + "\n" for name, page in parts.items()}
    whole["api"] = _with_signatures((DOCS / "reference" / "api.md").read_text(encoding="utf-8"))
    return {f"reference/{name}.md": text for name, text in whole.items()}


def _keys() -> Iterable[str]:
    yield "# Keys"
    yield (
        "On macOS, Cmd does what Ctrl does. The [settings file](settings.md) rebinds a key by its "
        "action's name."
    )
    keymap = Keymap({})
    for group, actions in GROUPS.items():
        yield f"## {group}"
        by_subject = itertools.groupby(actions, lambda action: action.subject)
        rows = (_key_row(list(ways), keymap) for _, ways in by_subject)
        yield _table(("Keys", "Effect", "Action"), rows)


def _key_row(ways: Sequence[Action], keymap: Keymap) -> tuple[str, str, str]:
    """Opposites, such as up and down, share a row."""
    keys = ", ".join(" or ".join(map(_code, keymap.keys_for(action))) for action in ways)
    effect = capitalised(ways[0].subject.format("/".join(action.way for action in ways)))
    return keys, effect, _names(action.name for action in ways)


def _operators() -> Iterable[str]:
    shared = operators.EXPOSURE, operators.LDMAX
    own = {
        operator.name: [each for each in operator.tunable if each not in shared]
        for operator in operators.cycle()
    }
    yield "# Operators and parameters"
    yield (
        "Each operator's own parameters are in brackets. Another page gives the "
        "[methods](../internals/operators.md)."
    )
    yield _list(
        _described(f"**{operator.name}**", own[operator.name], operator.summary)
        for operator in operators.cycle()
    )
    yield "## Parameters"
    yield (
        "Each name works in `--set NAME=VALUE`, in a [preset](settings.md) and in "
        "[Python](api.md), and one with dashes is a flag too. After it come its default and, in "
        "brackets, its range. By default, SDR sources get no dither, and `gamut` is `soft` under "
        "`cinema` and `natural`, and otherwise `hue` for PQ and HLG."
    )
    groups = {
        "Every operator": shared,
        "Operators' own": dict.fromkeys(itertools.chain(*own.values())),
        "Adaptation and metering": adaptation.PARAMETERS,
        "Display": look.DISPLAY_PARAMETERS,
        "Path": look.PATH_PARAMETERS,
        "Data layers": data_view.PARAMETERS,
    }
    for title, parameters in groups.items():
        yield f"### {title}"
        yield _list(map(_parameter_line, parameters))
    colour = _names(each.name for each in look.COLOUR_PARAMETERS)
    yield f"The [flags](flags.md) describe the parameters of colour management: {colour}."


def _described(name: str, parameters: Sequence[Parameter], summary: str) -> str:
    names = _names(each.name for each in parameters)
    return f"{name} ({names}): {summary}" if names else f"{name}: {summary}"


def _parameter_line(parameter: Parameter) -> str:
    name = f"--{parameter.name}" if parameter.has_flag else parameter.name
    return f"`{name}` {_values(parameter, parameter.default)}: {parameter.help}"


def _values(parameter: Parameter, default: object) -> str:
    """The default, if there is one, and then in brackets what is allowed."""
    words = [parameter.show(default)] if isinstance(default, float | int | str) else []
    if isinstance(parameter, Number):
        span = f"{'whole, ' if parameter.whole else ''}{parameter.low:g}…{parameter.high:g}"
        words.append(f"({', '.join([span, *parameter.words])})")
    elif isinstance(parameter, Choice):
        others = ", ".join(word for word in parameter.words if word != default)
        words.append(f"(or {others})" if words else f"({others})")
    return " ".join(words)


def _flags() -> Iterable[str]:
    yield "# Commands and flags"
    yield (
        "The exit status is 0 when done, 1 for bad input or a lack in the environment, 2 for bad "
        "usage, and 130 for an interrupted export. Only results go to standard output. Flags "
        "cannot be shortened. A path wins over a command of its name, except `export`, `info`, "
        "`pack`, `bench`, `operators` and `keys`."
    )
    yield (
        "A SOURCE is a file, folder, address or [pattern](formats.md). Every command takes `-h` or "
        "`--help`, `--help-all` and `--verbose`, which logs what is opened, chosen and dropped. "
        "After a flag come its default and, in brackets, its range. The "
        "[settings file](settings.md) can hold the flags marked † or ‡, but export ignores those "
        "marked ‡ there."
    )
    yield "## Commands"
    for name in ("play", *COMMANDS):
        yield from _command(parser_for(name))
    tuning = set(look.built_in_parameters().values()) - set(look.COLOUR_PARAMETERS)
    for heading in table.TABLE:
        yield f"## {heading.capitalize()}"
        lines = [_setting_line(row) for row in table.rows(heading) if row.parameter not in tuning]
        if heading == "look":
            lines.append("`--set NAME=VALUE` and the tuning flags: see [operators](operators.md).")
        yield _list(lines)


def _command(parser: argparse.ArgumentParser) -> Iterable[str]:
    """It describes its own flags, and only names those from the table of settings."""
    settings = {(row.flag, row.help) for row in table.rows()}
    headings, named, lines = [], [], []
    for group in parser._action_groups:
        if group.title in table.TABLE:
            headings.append(f"[{group.title}](#{group.title.replace(' ', '-')})")
            continue
        for action in group._group_actions:
            flags, text = ", ".join(action.option_strings), (action.help or "").replace("%%", "%")
            if (flags, text) in settings:
                named.append(_code(flags))
            elif action.dest not in _IN_THE_OPENING:
                value = "" if action.nargs == 0 else action.metavar or action.dest.upper()
                lines.append(f"{_code(f'{flags} {value}'.strip())}: {text}")
    usage = (parser.usage or "").removesuffix(" [options]")
    also = f" Flags: {', '.join(headings + named)}." if headings or named else ""
    yield f"**`{usage}`**: {parser.description}{also}"
    if lines:
        yield _list(lines)
    if parser.prog.endswith("completion"):
        yield "Its `--help` says where to put the script, which needs no renewing after an upgrade."


def _setting_line(row: Setting) -> str:
    parameter = row.parameter
    mark = _SAVED_MARKS.get(row.saved, "")
    if isinstance(parameter, Number | Choice):
        return f"`{row.flag}`{mark} {_values(parameter, row.default)}: {parameter.help}"
    usage = row.flag if isinstance(parameter, Switch) else f"{row.flag} {row.metavar}"
    return f"`{usage}`{mark}: {parameter.help}"


def _with_signatures(page: str) -> str:
    """The page is written by hand, but for the call that opens each function's section."""
    return re.sub(r"(?<=\n\n)`(\w+)\(.*?\)`", lambda call: _signature(call[1]), page)


def _signature(name: str) -> str:
    parameters = inspect.signature(getattr(hdrplay, name)).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters]
    return _code(f"{name}{inspect.Signature(bare)}")


def _code(text: str) -> str:
    return f"`{text}`"


def _names(names: Iterable[str]) -> str:
    return ", ".join(map(_code, names))


def _list(lines: Iterable[str]) -> str:
    return "\n".join(f"- {line}" for line in lines)


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head, *body = (f"| {' | '.join(line)} |" for line in [header, *rows])
    return "\n".join([head, "|---" * len(header) + "|", *body])


if __name__ == "__main__":
    for page_name, text in pages().items():
        (DOCS / page_name).write_text(text, encoding="utf-8", newline="\n")
