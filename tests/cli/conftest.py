import json
from typing import NamedTuple

import pytest
from movies import eventful, write_sequence

from hdrplay.cli.main import main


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
