import shlex
from pathlib import Path

import pytest

from hdrplay.cli.commands import COMMANDS, is_command, parser_for
from hdrplay.cli.main import main


@pytest.fixture
def page(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")

    def printed(*words):
        with pytest.raises(SystemExit, match="0"):
            main(words)
        return capsys.readouterr().out

    return printed


@pytest.mark.parametrize("name", ["play", *COMMANDS])
def test_help_is_short_and_opens_with_examples_that_parse(page, name):
    lines = page(name, "--help").splitlines()
    assert len(lines) <= 45
    assert lines[2] == "examples:"
    for example in lines[3 : lines.index("", 3)]:
        words = shlex.split(example.partition(">")[0], comments=True)[1:]
        command = words.pop(0) if words and is_command(words[0]) else "play"
        assert not parser_for(command).read(words).verbose


@pytest.mark.parametrize("name", ["play", *COMMANDS])
def test_the_full_help_has_every_flag(page, name):
    words = page(name, "--help-all").replace(",", " ").split()
    assert set(parser_for(name)._option_string_actions) <= set(words)


def test_help_names_the_default_operators(page):
    assert "drago for linear sources, cinema for PQ and HLG" in " ".join(page("--help").split())


def test_help_lists_the_tuning_flags_in_brief_and_the_full_help_gives_their_ranges(page):
    lines = {line.split()[0]: line for line in page("--help").splitlines() if line}
    for flag, default in {"--bias": "0.85", "--ldmax": "100 cd/m²", "--key": "0.18"}.items():
        assert lines[flag].endswith(f"Default: {default}.")
    assert "--adapt" in lines
    assert "from 10 to 10000" in " ".join(page("--help-all").replace(",", "").split())


@pytest.mark.parametrize("name", ["play", "spaces", "completion"])
def test_a_path_wins_over_a_newer_command(run, name):
    Path("shot").rename(name)
    assert "8 frames shown" in run(name, "--headless", "--once", "--untimed", "--backend=cpu").err
