"""Imports follow the data flow, and form no cycle. Those inside functions count too."""

import ast
import graphlib
from pathlib import Path

PACKAGE = Path(__file__).parent.parent / "player"

# A module may import from its own package or file, and from any before it.
LAYERS = """
    version errors arrays cores folders files notation toml_files parameters colour signals transfer
    jit simd frame stats clip reading unpack
    sources metering scene adaptation operators look presets tone curves sampling
    render settings pipeline plot export playback mapper ui bench api cli __init__ __main__
""".split()  # noqa: SIM905


def name_of(path):
    parts = path.relative_to(PACKAGE).with_suffix("").parts
    return parts[:-1] if parts[-1] == "__init__" and len(parts) > 1 else parts


MODULES = {name_of(path): path for path in PACKAGE.rglob("*.py")}


def imports_of(path):
    folder = path.relative_to(PACKAGE).parent.parts
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = (
                *folder[: len(folder) - node.level + 1],
                *filter(None, (node.module or "").split(".")),
            )
            for alias in node.names:
                yield (*base, alias.name) if (*base, alias.name) in MODULES else base


GRAPH = {name: set(imports_of(path)) - {name} for name, path in MODULES.items()}


def test_no_import_goes_against_the_flow():
    backwards = [
        (name, imported)
        for name, imports in GRAPH.items()
        for imported in imports
        if LAYERS.index(imported[0]) > LAYERS.index(name[0])
    ]
    assert backwards == []


def test_there_is_no_cycle():
    order = list(graphlib.TopologicalSorter(GRAPH).static_order())
    assert order.index(("frame",)) < order.index(("api",))


def test_every_package_is_shipped():
    settings = (PACKAGE.parent / "pyproject.toml").read_text(encoding="utf-8")
    packages = [
        name for name, path in MODULES.items() if path.parent != PACKAGE and path.stem == "__init__"
    ]
    assert [name for name in packages if f'"hdrplay.{".".join(name)}"' not in settings] == []
