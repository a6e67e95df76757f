"""help() describes every public name in full, and gives a summary of what the notebooks import."""

import ast
import dataclasses
import doctest
import importlib
import inspect
import json
import pkgutil
import re
from functools import cached_property

import nbformat
import pytest
from numpydoc.docscrape import NumpyDocString, get_doc_object
from numpydoc.validate import validate

import primerace
import primerace.notebooks
from primerace import paths
from primerace.notebooks.catalogue import notebook_paths

STATUS = re.compile(r"proven|exact|floating.point|Monte Carlo", re.IGNORECASE)
# numpydoc's codes: no docstring or summary; no Returns or Yields; and a parameter that is missing,
# unknown or not described.
CHECKS = {"GL08", "SS01", "RT01", "YD01", "PR01", "PR02", "PR07"}


def docstring(thing):
    """Its own: not an inherited one, nor the signature that a dataclass or a NamedTuple gets."""
    text = inspect.cleandoc(thing.__doc__ or "")
    return "" if inspect.isclass(thing) and text.startswith(f"{thing.__name__}(") else text


def attributes(cls):
    return {
        name
        for entry in NumpyDocString(docstring(cls))["Attributes"]
        for name in entry.name.split(", ")
        if entry.desc
    }


def faults(thing):
    parsed = get_doc_object(thing)
    checks = CHECKS - {"RT01"} if parsed["Yields"] else CHECKS  # it may return an iterator
    found = [code for code, _ in validate(parsed)["errors"] if code in checks]
    if not (dataclasses.is_dataclass(thing) or hasattr(thing, "_fields")):
        return found
    # numpydoc wants fields under Parameters, and does not validate Attributes.
    fields = {name for name in inspect.signature(thing).parameters if not name.startswith("_")}
    wrong = {name for name in attributes(thing) - fields if not hasattr(thing, name)}
    return [code for code in found if code != "PR01"] + sorted(fields - attributes(thing) | wrong)


def imported_by(code):
    """The dotted path of each name of ours that code imports, or takes from an imported module."""
    nodes, bound = list(ast.walk(ast.parse(code))), set()
    for node in nodes:
        if isinstance(node, ast.ImportFrom):
            bound |= {(a.asname or a.name, f"{node.module}:{a.name}") for a in node.names}
        elif isinstance(node, ast.Import):
            bound |= {(a.asname or a.name, f"{a.name}:") for a in node.names}
    bound = {(name, path) for name, path in bound if re.match(r"primerace\b", path)}
    found = {path for _, path in bound}
    dotted = {(ast.unparse(n.value), n.attr) for n in nodes if isinstance(n, ast.Attribute)}
    for name, path in bound:
        if inspect.ismodule(module := find(path)):
            found |= {f"{module.__name__}:{attr}" for owner, attr in dotted if owner == name}
    return found


def find(path):
    """As `from module import name` does, for "module:name"."""
    module, name = path.split(":")
    if not name or hasattr(importlib.import_module(module), name):
        return pkgutil.resolve_name(path)
    return importlib.import_module(f"{module}.{name}")


def what_notebooks_import():
    """The functions and classes that the notebooks use, or that those of a release did."""
    found = {f"primerace.notebooks:{name}" for name in primerace.notebooks.__all__}
    for path in notebook_paths().values():
        cells = nbformat.read(path, 4).cells
        found |= imported_by("\n".join(c.source for c in cells if c.cell_type == "code"))
    for path in paths.CHECKOUT.glob("tests/released/*/interface.json"):
        found |= set(json.loads(path.read_text(encoding="utf-8"))["names"])
    things = {path: inspect.unwrap(find(path)) for path in sorted(found)}
    return [path for path, it in things.items() if inspect.isfunction(it) or inspect.isclass(it)]


@pytest.mark.parametrize("name", primerace.__all__)
def test_a_public_name_has_its_sections_and_states_what_is_proven(name):
    thing = getattr(primerace, name)
    assert faults(thing) == []
    assert ">>> " in "".join(NumpyDocString(docstring(thing))["Examples"])
    is_error = inspect.isclass(thing) and issubclass(thing, Exception)
    assert is_error or STATUS.search(docstring(thing))


@pytest.mark.parametrize(
    "name", [name for name in primerace.__all__ if inspect.isclass(getattr(primerace, name))]
)
def test_public_methods_and_properties_are_described(name):
    cls = getattr(primerace, name)
    for key, member in vars(cls).items():
        if key.startswith("_") and key != "__call__":
            continue
        if isinstance(member, property | cached_property):
            assert docstring(member) or key in attributes(cls), key
        elif inspect.isroutine(member):
            assert faults(getattr(cls, key)) == [], key


@pytest.mark.parametrize("name", ["", *primerace.__all__])
def test_an_example_needs_only_the_public_names_and_leaves_no_file(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    public = {each: getattr(primerace, each) for each in primerace.__all__}
    text = docstring(public.get(name, primerace))
    test = doctest.DocTestParser().get_doctest(text, public, name or "primerace", None, 0)
    assert doctest.DocTestRunner().run(test).failed == 0
    assert list(tmp_path.iterdir()) == []


def test_the_first_page_of_help_names_every_function():
    functions = {n for n in primerace.__all__ if not inspect.isclass(getattr(primerace, n))}
    assert functions <= set(re.findall(r"\w+", primerace.__doc__))


def test_what_a_notebook_imports_has_a_summary():
    assert [path for path in what_notebooks_import() if not docstring(find(path))] == []


def test_names_are_followed_through_an_imported_module():
    code = "from primerace.paper import model as m; import primerace.sums as s, math\n"
    found = imported_by(code + "m.cycle(s.covariance, math.pi)")
    assert {"primerace.paper.model:cycle", "primerace.sums:covariance"} < found
    assert not any("math" in path for path in found)


def test_the_checks_can_fail():
    def add(first, second, third) -> int:
        """Add first to second.

        Parameters
        ----------
        first, fourth : int
            Described.
        second : int
        """
        return first + second + third

    @dataclasses.dataclass
    class Point:
        """A point.

        Attributes
        ----------
        x, z : int
            Described.
        """

        x: int
        y: int

    assert faults(add) == ["PR01", "PR02", "PR07", "RT01"]
    assert faults(Point) == ["y", "z"]
    assert docstring(dataclasses.make_dataclass("Bare", ["x"])) == ""
