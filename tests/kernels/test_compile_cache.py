import importlib.util
import itertools
import os
import subprocess
import sys

import pytest


@pytest.fixture
def compiles(doubling, monkeypatch):
    """Runs a kernel as a new process would, and tells whether it had to compile it."""

    def run():
        spec = importlib.util.spec_from_file_location("doubling", doubling)
        monkeypatch.setitem(
            sys.modules, "doubling", module := importlib.util.module_from_spec(spec)
        )
        spec.loader.exec_module(module)
        assert module.double(21) == 42
        return not module.double.stats.cache_hits

    return run


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda data: data[:-99], lambda data: data[:999] + bytes(512) + data[1511:]],
    ids=["empty", "cut", "zeroed"],
)
def test_a_damaged_entry_is_compiled_again_once(compiles, tmp_path, damage):
    assert [compiles(), compiles()] == [True, False]
    (entry,) = tmp_path.rglob("*.nb?")
    entry.write_bytes(damage(entry.read_bytes()))
    assert [compiles(), compiles()] == [True, False]


def test_an_entry_that_can_be_neither_read_nor_written_costs_only_time(compiles, tmp_path):
    compiles()
    (entry,) = tmp_path.rglob("*.nb?")
    entry.unlink()
    entry.mkdir()
    assert compiles()


def test_a_changed_source_is_compiled_again(compiles, doubling):
    compiles()
    doubling.write_text(f"{doubling.read_text()}CHANGED = True\n")
    assert compiles()


def test_a_processor_never_gets_the_code_of_another(compiles, tmp_path):
    compiles()
    command = [sys.executable, "-c", "import doubling; doubling.double(1)"]
    subprocess.run(
        command, cwd=tmp_path, env=os.environ | {"NUMBA_CPU_NAME": "generic"}, check=True
    )
    assert not compiles()
    entries = {path: path.read_bytes() for path in tmp_path.rglob("*.nb?")}
    assert len(entries) == 2
    for one, other in itertools.permutations(entries):
        one.write_bytes(entries[other])
    assert compiles()
