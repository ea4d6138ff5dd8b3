"""The rows as a table: for people in plain text, Markdown or LaTeX, and as CSV or JSON."""

import csv
import io
import json
import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from pathlib import PurePath
from typing import Any, NamedTuple

from ..base.text import escaped, inert
from . import measures
from .measures import MEASURES

Rows = Sequence[Mapping[str, Any]]

_MARKDOWN_MARKS = re.compile(r"[\\`*_{}\[\]<>|~&#!$@:]|(?<=www)\.", re.IGNORECASE)
_LATEX_MARKS = str.maketrans(
    {mark: rf"\{mark}" for mark in "&%$#_{}"}
    # A bracket or a star that starts a row would be read as part of the last row's \\.
    | {mark: f"{{{mark}}}" for mark in "[]*`'"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': r"\texttt{\char34}"}
)


class Table(NamedTuple):
    """Cells of plain text. The first `names` columns are words, and the rest are figures."""

    titles: list[str]
    rows: list[list[str]]
    means: list[list[str]]  # of each look over the sources, if there are several
    names: int

    def aligned(self) -> list[list[str]]:
        """Every line, with the figures set to the right."""
        lines = [self.titles, *self.rows, *self.means]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        widths[: self.names] = [0] * self.names
        return [[*map(str.rjust, line, widths)] for line in lines]


def for_people(rows: Rows) -> Table:
    """It leaves out the measures that no row has. A row that failed says so in its first."""
    rows = with_short_names(rows)
    swept, sizes = _keys(rows, "sweep"), _keys(rows, "fps_at")
    if all(len(row["fps_at"]) < 2 for row in rows):
        sizes = []
    shown = [each for each in MEASURES if any(row[each.name] is not None for row in rows)]
    shown = [each for each in shown if not (sizes and each.name == "fps")] or [MEASURES[0]]
    backends = ["backend"] if len({row["backend"] for row in rows} - {None}) > 1 else []

    def cells(row: Mapping[str, Any]) -> list[str]:
        names = [row["source"], row["operator"], *(row["sweep"].get(name) for name in swept)]
        names += [row[each] for each in backends]
        figures = [_figure(row[each.name], each.form) for each in shown]
        figures += [_figure(row["fps_at"].get(size), ".1f") for size in sizes]
        figures[0] = "failed" if row["error"] else figures[0]
        return [escaped(as_word(each)) for each in names] + figures

    names = ["source", "operator", *map(escaped, swept), *backends]
    titles = [*names, *(each.title for each in shown), *(f"fps {size}" for size in sizes)]
    return Table(titles, [*map(cells, rows)], [*map(cells, _means(rows))], len(names))


def with_short_names(rows: Rows) -> Rows:
    """A user's operator goes without its folders, but for those that tell it from another."""
    parts = {row["operator"]: PurePath(row["operator"]).parts for row in rows}

    def short(name: str) -> str:
        for count in range(1, len(own := parts[name])):
            if sum(other[-count:] == own[-count:] for other in parts.values()) == 1:
                return "/".join(own[-count:])
        return name

    return [{**row, "operator": short(row["operator"])} for row in rows]


def as_word(value: object) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    return "-" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)


def as_json(rows: Rows) -> str:
    return json.dumps({"rows": rows}, indent=2, allow_nan=False) + "\n"


def as_csv(rows: Rows) -> str:
    """Every field, unrounded."""
    flat = [_flattened(row, _keys(rows, "sweep"), _keys(rows, "fps_at")) for row in rows]
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    for line in [[title for title, _ in flat[0]], *([cell for _, cell in row] for row in flat)]:
        writer.writerow(inert(escaped(cell)) if isinstance(cell, str) else cell for cell in line)
    return text.getvalue()


def as_markdown(rows: Rows) -> str:
    table = for_people(rows)
    rule = ["---"] * table.names + ["--:"] * (len(table.titles) - table.names)
    titles, *lines = (
        [_MARKDOWN_MARKS.sub(r"\\\g<0>", cell) for cell in line]
        for line in (table.titles, *table.rows, *table.means)
    )
    return "".join(f"| {' | '.join(line)} |\n" for line in (titles, rule, *lines))


def as_latex(rows: Rows) -> str:
    """A `tabular` that needs no package."""
    table = for_people(rows)
    columns = "l" * table.names + "r" * (len(table.titles) - table.names)
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\hline"]
    for block in filter(None, ([table.titles], table.rows, table.means)):
        lines += [" & ".join(map(_as_latex_text, line)) + r" \\" for line in block]
        lines.append(r"\hline")
    return "\n".join([*lines, r"\end{tabular}", ""])


FORMATS: dict[str, Callable[[Rows], str]] = {
    ".csv": as_csv, ".md": as_markdown, ".tex": as_latex, ".json": as_json,
}  # fmt: skip


def _means(rows: Rows) -> list[Mapping[str, Any]]:
    """Each is named for the count of its sources, since one that failed is not among them."""
    groups = defaultdict(list)
    for row in rows:
        if not row["error"]:
            groups[row["operator"], *row["sweep"].values()].append(row)
    found: list[Mapping[str, Any]] = []
    for group in (each for each in groups.values() if len(each) > 1):
        shared = [size for size in group[0]["fps_at"] if all(size in r["fps_at"] for r in group)]
        rates = {size: sum(row["fps_at"][size] for row in group) / len(group) for size in shared}
        mean = measures.means([dict(row) for row in group])
        found.append({**group[0], **mean, "source": f"mean of {len(group)}", "fps_at": rates})
    return found


def _flattened(row: Mapping[str, Any], swept: list[str], sizes: list[str]) -> list[tuple[str, Any]]:
    cells: list[tuple[str, Any]] = []
    for name, value in row.items():
        if name == "sweep":  # A user's parameter may have a field's name.
            cells += [(f"sweep_{each}" if each in row else each, value.get(each)) for each in swept]
        elif name == "fps_at":
            cells += [(f"fps_{size}", value.get(size)) for size in sizes]
        else:
            cells.append((name, value))
    return cells


def _keys(rows: Rows, field: str) -> list[str]:
    return list(dict.fromkeys(key for row in rows for key in row[field]))


def _figure(value: float | None, form: str) -> str:
    return "-" if value is None else format(value, form)


def _as_latex_text(text: str) -> str:
    """Two hyphens would join into a dash."""
    return re.sub("-(?=-)", "-{}", text.translate(_LATEX_MARKS))
