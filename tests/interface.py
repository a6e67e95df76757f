"""Describe the public interface as data: names, signatures, flags and JSON keys.

To record a release, run `python tests/interface.py FOLDER` with that release importable. It writes
the description to FOLDER, with a small file of each stored kind.
"""

import ast
import contextlib
import dataclasses
import inspect
import io
import json
import os
import re
import sys
import tempfile
from pathlib import Path

import primerace
from primerace import paths
from primerace.cli import main
from primerace.notebooks.results import RECORD, files_under, install, read_record

JSON_COMMANDS = [
    "zeros 4 --height 11",
    "density 5 2 --digits 3",
    "race 4 3 1 --digits 3",
    "count 4 100",
    "count 4 100 --table counts.csv",
    "leaders 5 --samples 1000",
    "survey 4 4 --digits 2 --workers 1 --out survey",
    "check-zeros zeros.txt --modulus 4",
    "zeros 5.2 --first 2 --digits 12",
    "density 5 2 --lag 0.5 --digits 2",
    "race 5 2+3 1+4 --margin 1 --digits 3",
    "skewes --digits 2",
    "extremes 5 2 3 --digits 2",
    "count 4 100 --save saved.csv",
    "crossings 4 1 3 --to 30000",
    "zeros 4 --from 10 --first 1",
    "zeros zeta --nth 2-3",
    "density 5 2 --integrated --digits 2",
    "race 4 3 1 --integrated",
    "race 5 --nonresidues --digits 3",
    "extremes 5 --mirror --integrated --digits 1",
    "clock 5 --digits 2",
    "clock 11 --integrated --at 1e9",
    "count 4 100 --integrated",
    "crossings 5 --to 30000",
    "crossings 5 --nonresidues --to 30000",
    "leaders 5 --samples 1000 --integrated",
]


def output_of(line):
    with contextlib.redirect_stdout(io.StringIO()) as output, contextlib.suppress(SystemExit):
        main(line.split())
    return output.getvalue()


def flags(command):
    return sorted(set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", output_of(f"{command} --help"))))


def json_keys(line):
    """The path to each value that a command prints, with its type. Run it in a scratch folder."""

    def walk(value, path):
        if isinstance(value, dict) and not path.endswith("parameters"):  # these keys may change
            return {key for name, item in value.items() for key in walk(item, f"{path}.{name}")}
        if isinstance(value, list) and value:
            return {key for item in value for key in walk(item, f"{path}[]")}
        return {f"{path}: {type(value).__name__}"}

    Path("zeros.txt").write_text("6.020949\n10.243770\n")
    return sorted(walk(json.loads(output_of(f"{line} --json")), ""))


def find(path):
    """The thing at MODULE:NAME, as `from MODULE import NAME` finds it."""
    module, _, name = path.partition(":")
    return getattr(__import__(module, fromlist=[name]), name)


def parameters(function):
    """Name, kind and default of each parameter. A default that is code is only noted."""

    def default(p):
        if p.default is p.empty:
            return None
        return "code" if callable(p.default) else repr(p.default)

    every = inspect.signature(function).parameters.values()
    return [f"{p.name} {p.kind.name} {default(p) or 'required'}" for p in every]


def describe(thing):
    """The parameters of a function, or of each public method of a class; [] for an attribute."""
    if not inspect.isclass(thing):
        return {"": parameters(thing) if callable(thing) else []}
    members = {}
    if dataclasses.is_dataclass(thing):
        members = {"": parameters(thing)} | {f.name: [] for f in dataclasses.fields(thing)}
    ours = [base for base in thing.__mro__[::-1] if base.__module__.startswith("primerace")]
    for name, member in (item for base in ours for item in vars(base).items()):
        if not name.startswith("_") or name in ("__call__", "__getitem__", "__len__", "__float__"):
            members[name] = parameters(member) if inspect.isfunction(member) else []
    return {name: each for name, each in members.items() if not re.match("_[a-z]", name)}


def names_used(code):
    """What some code takes from primerace. Of a module, that is each attribute that it uses."""
    nodes = list(ast.walk(ast.parse(code)))
    imported = {
        alias.asname or alias.name: f"{node.module}:{alias.name}"
        for node in nodes
        if isinstance(node, ast.ImportFrom) and node.module.startswith("primerace")
        for alias in node.names
    }
    modules = {local: path for local, path in imported.items() if inspect.ismodule(find(path))}
    attributes = {
        f"{modules[node.value.id].replace(':', '.')}:{node.attr}"
        for node in nodes
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", None) in modules
    }
    return {path for local, path in imported.items() if local not in modules} | attributes


def notebook_imports():
    for path in paths.NOTEBOOKS.glob("*.ipynb"):
        cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
        code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
        yield from names_used("\n".join(code))


def record_results(out, scratch):
    """A small folder with its record of written files, as `reproduce` leaves one."""
    made = scratch / "made"
    (made / "figures").mkdir(parents=True)
    (made / "figures/small.svg").write_text("<svg/>\n")
    out.mkdir()
    install(files_under(made), out)
    (out / f"{RECORD}.lock").unlink(missing_ok=True)


def record(folder):
    folder.mkdir(parents=True, exist_ok=True)
    names = {*notebook_imports(), *(f"primerace:{name}" for name in primerace.__all__)}
    commands = sorted(set(re.findall(r"(?m)^  primerace (\S+)", output_of("--help"))))
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        os.environ["PRIMERACE_CACHE"] = scratch
        interface = {
            "names": {name: describe(find(name)) for name in sorted(names)},
            "flags": {command: flags(command) for command in commands},
            "json": {line: json_keys(line) for line in JSON_COMMANDS},
            "reproduced": sorted(read_record(paths.CHECKOUT)),
        }
        output_of(f"survey 3 5 --digits 4 --workers 1 --out {folder / 'survey'}")
        output_of(f"density 5 --digits 8 --table {folder / 'table.csv'}")
        output_of(f"density 5 --digits 8 --table {folder / 'table.tex'}")
        os.environ["PRIMERACE_CACHE"] = str(folder / "cache")
        primerace.zeros(5, 20)
        primerace.ordinates("5.2", height=12, digits=20)
        primerace.crossings(4, 1, 3, to=2 * 10**7, workers=1)
        primerace.crossings(5, to=2 * 10**7, workers=1)
        primerace.extremes(5, 2, 3, digits=3)
        primerace.extremes(5, 2, 3, digits=2, integrated=True)
        primerace.clock(5, digits=2)
        record_results(folder / "results", Path(scratch))
    (folder / "interface.json").write_text(json.dumps(interface, indent=1) + "\n")


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve())
