"""The shape of player/. import-linter checks its layers, from pyproject.toml."""

import graphlib
import re
import tomllib
from collections import Counter
from pathlib import Path

import grimp

import hdrplay

ROOT = Path(__file__).parent.parent
PACKAGE = ROOT / "player"


def test_nothing_else_is_loose_at_the_top():
    loose = {path.name for path in PACKAGE.iterdir() if path.suffix in (".py", ".typed")}
    assert loose == {"__init__.py", "__main__.py", "py.typed"}


def test_every_folder_of_code_is_a_package_that_setuptools_will_find():
    folders = {path.parent for path in PACKAGE.rglob("*.py")}
    assert [folder for folder in folders if not (folder / "__init__.py").exists()] == []


def test_no_folder_hides_a_public_name():
    assert not {path.name for path in PACKAGE.iterdir()} & set(hdrplay.__all__)


def test_no_folder_is_a_heap():
    counts = Counter(path.parent for path in PACKAGE.rglob("*.py"))
    crowded = [folder.name for folder, count in counts.items() if count > 20]
    assert crowded == ["operators"]


def test_no_files_import_in_a_circle(monkeypatch):
    """Imports in functions, and those for type checking, count too."""
    monkeypatch.syspath_prepend(ROOT)
    graph = grimp.build_graph("player", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(imports) > 300
    graphlib.TopologicalSorter(imports).prepare()  # It raises, and names the circle.


def test_the_architecture_page_lists_every_folder_in_the_order_of_the_layers():
    page = (ROOT / "docs" / "internals" / "architecture.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\| `(\w+)/` \|", page, re.MULTILINE)
    assert set(listed) == {path.parent.name for path in PACKAGE.glob("*/__init__.py")}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    assert listed[::-1] == project["tool"]["importlinter"]["contracts"][0]["layers"]
