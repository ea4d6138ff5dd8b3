from dataclasses import dataclass

import pytest

from hdrplay.base.errors import UsageError
from hdrplay.base.parameters import Number
from hdrplay.base.setting import as_flags, configured, declared_in, setting, settings_of
from hdrplay.cli import flags
from hdrplay.cli.commands import parser_for
from hdrplay.cli.parser import Parser
from hdrplay.pipeline.compose.review import Review
from hdrplay.settings import table
from hdrplay.settings.playing import PlayOptions
from hdrplay.tonemapping.look import built_in_parameters
from hdrplay.writers.request import ExportRequest


@dataclass(frozen=True)
class Gridded(Review):
    grid: int = setting(Number("grid", 0, "Lines to draw.", low=0, high=16, step=1))


def test_one_declaration_gives_a_flag_with_help_and_checks_and_the_words_to_copy(monkeypatch):
    monkeypatch.setitem(table.TABLE, "review", declared_in(Gridded))
    parser = Parser("hdrplay", "", "", {"": "the demo"}, None)
    flags.add_settings(parser, "review")
    assert "Lines to draw. A number from 0 to 16." in parser.format_help()
    review = configured(Gridded(), vars(parser.read(["--grid", "3"])))
    assert (review.grid, as_flags(review)) == (3, ["--grid", "3"])
    with pytest.raises(UsageError, match="grid cannot be 17"):
        configured(review, {"grid": 17})


@pytest.mark.parametrize(("command", "owner"), [("play", PlayOptions), ("export", ExportRequest)])
def test_every_setting_has_its_flag_and_takes_no_parameters_name(command, owner):
    rows = settings_of(owner)
    assert {row.flag for row in rows} <= set(parser_for(command)._option_string_actions)
    assert not {row.key for row in rows} & set(built_in_parameters())
