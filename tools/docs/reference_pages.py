"""Writes the manual's pages that come from declarations: `python tools/docs/reference_pages.py`."""

import argparse
import itertools
from collections.abc import Iterable, Sequence
from pathlib import Path

from hdrplay.base.parameters import Parameter
from hdrplay.cli.commands import COMMANDS, parser_for
from hdrplay.settings import table
from hdrplay.tonemapping import adaptation, look, operators
from hdrplay.ui.input.keymap import key_table

DOCS = Path(__file__).resolve().parents[2] / "docs"
_NOTICE = "<!-- Written by tools/docs/reference_pages.py. Change the declarations, and run it. -->"
_COMPLETION = """\
Tab then offers commands, flags, choices, operators, parameters, presets, OpenColorIO's names and
files. The script asks `hdrplay` each time, so it needs no renewing after an upgrade.

```text
{}
```""".format("\n".join(f"hdrplay {words}" for words in COMMANDS["completion"].examples))


def pages() -> dict[str, str]:
    parts = {"keys.md": _keys(), "parameters.md": _parameters(), "command-line.md": _commands()}
    return {name: "\n\n".join([_NOTICE, *page]) + "\n" for name, page in parts.items()}


def _keys() -> Iterable[str]:
    yield "# Keys"
    yield (
        "A letter raises or goes forward, and its capital lowers or goes back. Holding a key "
        "repeats it. To rebind one, give its action's name in the [settings file](presets.md)."
    )
    for group, rows in itertools.groupby(key_table({}), lambda row: row[0]):
        yield f"## {group}"
        yield _table(
            ("Keys", "What it does", "Action"),
            (
                (" ".join(f"`{key}`" for key in keys.split()), text, f"`{name}`")
                for _, name, keys, text in rows
            ),
        )


def _parameters() -> Iterable[str]:
    shared = operators.EXPOSURE, operators.LDMAX
    yield "# Parameters"
    yield (
        "Each name works in `--set NAME=VALUE`, in a [preset](presets.md) and as a keyword of the "
        "[Python API](api.md). [Operators](operators.md) and [adaptation](adaptation.md) explain "
        "the methods. PQ and HLG sources default to `cinema`, SDR sources to "
        "`linear` with no dither, and all others to `drago`. `gamut` is `soft` under `cinema` and "
        "`natural`, and otherwise `hue` for PQ and HLG."
    )
    groups = {
        "Every operator": shared,
        "Adaptation and metering": adaptation.PARAMETERS,
        "Display": look.DISPLAY_PARAMETERS,
        "Path": look.PATH_PARAMETERS,
        "Colour management": look.COLOUR_PARAMETERS,
    }
    for operator in operators.cycle():
        groups[operator.name] = tuple(each for each in operator.tunable if each not in shared)
    for title, parameters in groups.items():
        if parameters:
            yield f"## {title}"
            yield _table(
                ("Name", "In the window", "Default", "Values", "Effect"),
                map(_parameter_row, parameters),
            )


def _parameter_row(parameter: Parameter) -> tuple[str, ...]:
    return (
        f"`{parameter.name}`",
        parameter.label,
        parameter.show(parameter.default),
        parameter.allowed,
        parameter.help,
    )


def _commands() -> Iterable[str]:
    yield "# Command line"
    yield (
        "The exit status is 0 when done, 1 for bad input or a lack in the environment, 2 for bad "
        "usage, and 130 for an export that was interrupted. Results go to standard output. "
        "Progress, warnings and errors go to standard error. [JSON](json.md) lists the fields."
    )
    yield (
        "Each command's `--help` gives examples and the common flags, and `--help-all` the rest. "
        "`hdrplay play` means `hdrplay`. A path named `play`, `spaces` or `completion` wins over "
        "that command. Flags cannot be shortened."
    )
    groups: dict[str, list[argparse.Action]] = {}
    for name in ("play", *COMMANDS):
        parser = parser_for(name)
        own, shared = [], []
        for group in parser._action_groups:
            if group.title in table.TABLE:
                groups[group.title] = group._group_actions
                shared.append(f"[{group.title}](#{group.title.replace(' ', '-')}-flags)")
            else:
                own += [each for each in group._group_actions if "help" not in each.dest]
        yield f"## {parser.prog}"
        yield parser.description or ""
        if name == "completion":
            yield _COMPLETION
        if own:
            yield _table(("Argument", "Meaning"), map(_flag_row, own))
        if shared:
            yield f"It also takes these flags: {', '.join(shared)}."
    for title, actions in groups.items():
        yield f"## {title.capitalize()} flags"
        saved = {row.flag: row.saved.value for row in table.rows(title)}
        rows = ((*_flag_row(each), saved.get(each.option_strings[0], "")) for each in actions)
        yield _table(("Argument", "Meaning", "Can be saved in"), rows)


def _flag_row(action: argparse.Action) -> tuple[str, str]:
    value = "" if action.nargs == 0 else action.metavar or action.dest.upper()
    usage = f"{', '.join(action.option_strings)} {value}".strip()
    return f"`{usage}`", (action.help or "").replace("%%", "%")


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    cells = ([cell.replace("|", "\\|") for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


if __name__ == "__main__":
    for page_name, text in pages().items():
        (DOCS / page_name).write_text(text, encoding="utf-8", newline="\n")
