import json
from typing import NamedTuple

import pytest
from movies import eventful, write_sequence

from hdrplay.cli.main import main
from hdrplay.pipeline.compose import burn_in


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def run(capfd, tmp_path, monkeypatch):
    """Runs a command in a folder that holds shot/shot.0001.exr to shot.0008.exr."""
    monkeypatch.chdir(tmp_path)
    write_sequence(tmp_path / "shot", eventful(8))

    def command(*words):
        status = main([str(word) for word in words])
        return Outcome(status, *capfd.readouterr())

    return command


@pytest.fixture
def burnt(monkeypatch):
    """The texts that burn-ins have drawn."""
    texts, lettered = [], burn_in.lettered

    def noting(text, *size):
        texts.append(text)
        return lettered(text, *size)

    monkeypatch.setattr(burn_in, "lettered", noting)
    return texts
