"""Names stay text in every format."""

import csv
import io

import pytest
from markdown_it import MarkdownIt

from hdrplay.scoring import tables
from hdrplay.scoring.job import blank_row

NAMES = [
    "=1+1", "+x", "-x", "@SUM(A1)", " =x", 'a,"b"', "a|b", "<b>x</b>", "*a* _b_ `c` ~~d~~",
    "[a](b)", "a\\|b", "&amp;", "shot.####.exr",
]  # fmt: skip


def row(source="a.exr", operator="drago", sweep=None, **figures):
    return blank_row(source, operator, sweep or {}) | {"tmqi": 0.5} | figures


def test_csv_starts_no_formula_and_keeps_numbers_as_numbers():
    rows = [row(name, name, {"=a": name, "exposure": -1.5}, error=name) for name in NAMES]
    titles, *lines = csv.reader(io.StringIO(tables.as_csv(rows)))
    assert titles[:5] == ["source", "operator", "'=a", "exposure", "tmqi"]
    for name, line in zip(NAMES, lines, strict=True):
        text = f"'{name}" if name.strip()[0] in "=+-@" else name
        assert [*line[:5], line[-1]] == [text, text, text, "-1.5", "0.5", text]


def test_a_swept_parameter_takes_no_fields_column():
    (found,) = csv.DictReader(io.StringIO(tables.as_csv([row(sweep={"tmqi": 3})])))
    assert (found["sweep_tmqi"], found["tmqi"]) == ("3", "0.5")


@pytest.mark.parametrize("name", NAMES)
def test_markdown_shows_a_name_as_it_is(name):
    tokens = MarkdownIt().enable(["table", "strikethrough"]).parse(tables.as_markdown([row(name)]))
    cells = [token.children for token in tokens if token.type == "inline"]
    assert {each.type for cell in cells for each in cell} == {"text"}
    texts = ["".join(each.content for each in cell) for cell in cells]
    assert texts == ["source", "operator", "TMQI", name.strip(), "drago", "0.500"]


def test_latex_has_no_live_character():
    lines = tables.as_latex([row(r"[\x{a}]_#$%&~^--", clipped=0.25)]).splitlines()
    assert lines[0] == r"\begin{tabular}{llrr}"
    assert lines[4] == (
        r"{[}\textbackslash{}x\{a\}{]}\_\#\$\%\&\textasciitilde{}\textasciicircum{}-{}-"
        r" & drago & 0.500 & 25.0\% \\"
    )


@pytest.mark.parametrize("suffix", tables.FORMATS)
def test_controls_and_undecodable_bytes_reach_no_file(suffix):
    plain, odd = (tables.FORMATS[suffix]([row(name)]) for name in ("a", "\ta\r\n\x1b[2J\udcff"))
    assert len(odd.splitlines()) == len(plain.splitlines())
    assert b"\x1b" not in odd.encode()


def test_a_mean_counts_only_the_sources_that_were_scored():
    rows = [row("a", tmqi=0.2), row("b", tmqi=0.4), row("c", tmqi=None, error="broken")]
    table = tables.for_people([*rows, row("a", "hable")])
    assert table.rows[2] == ["c", "drago", "failed"]
    assert table.means == [["mean of 2", "drago", "0.300"]]


def test_people_get_only_the_folders_that_tell_operators_apart():
    typed = ["drago", "/lab/mine.py:curve", "/lab/old/tone.glsl", "new/tone.glsl"]
    rows = [row(operator=each) for each in typed]
    shown = [line[1] for line in tables.for_people(rows).rows]
    assert shown == ["drago", "mine.py:curve", "old/tone.glsl", "new/tone.glsl"]
    assert [each["operator"] for each in csv.DictReader(io.StringIO(tables.as_csv(rows)))] == typed
