"""The shape of player/. import-linter checks its layers, from pyproject.toml."""

import ast
from collections import Counter
from pathlib import Path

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


def test_no_two_classes_share_a_name():
    trees = (ast.parse(path.read_text(encoding="utf-8")) for path in PACKAGE.rglob("*.py"))
    nodes = (node for tree in trees for node in ast.walk(tree))
    names = Counter(node.name.lstrip("_") for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def test_the_architecture_page_names_every_folder():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    folders = [path.parent.name for path in PACKAGE.glob("*/__init__.py")]
    assert [name for name in folders if f"| `{name}/` |" not in page] == []
