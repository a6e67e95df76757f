"""Imports run one way, in the order of the tables in docs/architecture.md."""

import ast
import graphlib
import importlib.util
import re
from collections import defaultdict

import pytest

from primerace import paths

PACKAGE = paths.CHECKOUT / "lib/primerace"
PAGE = (paths.CHECKOUT / "docs/architecture.md").read_text(encoding="utf-8")


def layers(heading):
    """The row of each name, in the table under a heading."""
    rows = re.findall(r"(?m)^\|.*?\|(.*?)\|", PAGE.split(f"## {heading}\n")[1].split("\n## ")[0])
    return {name: n for n, row in enumerate(rows) for name in re.findall(r"`(\w+)/?`", row)}


def imports():
    """For each module, those of ours that it imports. A module is a tuple of names."""
    files = {
        path.relative_to(PACKAGE).with_suffix("").parts: path for path in PACKAGE.rglob("*.py")
    }
    found = {}
    for module, path in files.items():
        found[module] = set()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                name = "." * node.level + (node.module or "")
                top, *source = importlib.util.resolve_name(
                    name, ".".join(["primerace", *module[:-1]])
                ).split(".")
                for alias in node.names if top == "primerace" else []:
                    choices = (
                        (*source, alias.name),
                        (*source, alias.name, "__init__"),
                        tuple(source),
                        (*source, "__init__"),
                    )
                    found[module].add(next(choice for choice in choices if choice in files))
    return found


def upward_imports(graph, rows, within=()):
    """The imports that reach a later row. A module with no row is a KeyError."""
    depth = len(within)

    def row(module):
        inside = module[:depth] == within and not module[depth].startswith("__")
        return rows[module[depth]] if inside else None

    pairs = ((a, b, row(a), row(b)) for a, targets in graph.items() for b in targets)
    return [(a, b) for a, b, own, other in pairs if None not in (own, other) and other > own]


@pytest.mark.parametrize(
    ("heading", "within"), [("Layers", ()), ("Inside certified/", ("certified",))]
)
def test_a_module_imports_only_from_its_own_row_and_those_above(heading, within):
    assert upward_imports(imports(), layers(heading), within) == []


def test_an_upward_import_would_be_seen():
    upward = ("sums",), ("cli", "output")
    assert upward_imports({upward[0]: {upward[1]}}, layers("Layers")) == [upward]


def test_there_is_no_cycle():
    order = list(graphlib.TopologicalSorter(imports()).static_order())
    assert order.index(("characters",)) < order.index(("sums",)) < order.index(("api",))


def test_no_two_folders_import_each_other():
    """Nor do any more, in a ring."""
    folders = defaultdict(set)
    for module, targets in imports().items():
        if not module[0].startswith("__"):  # the package's own file loads its names on first use
            folders[module[0]] |= {t[0] for t in targets if t[0] not in (module[0], "__init__")}
    order = list(graphlib.TopologicalSorter(folders).static_order())
    assert order.index("runtime") < order.index("inputs")


def test_the_engines_have_one_shape_and_do_not_import_each_other():
    engines = {path.parent.name for path in PACKAGE.glob("certified/*/certifying.py")}
    graph = imports()
    assert engines == {"orthant", "extremes", "lagged"}
    for engine in engines:
        own = {module for module in graph if module[:2] == ("certified", engine)}
        assert {"plan", "planner", "bounds", "enclosing"} <= {module[2] for module in own}
        others = {("certified", other) for other in engines - {engine}}
        assert not [target for module in own for target in graph[module] if target[:2] in others]
