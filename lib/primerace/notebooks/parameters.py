"""The notebooks' parameters: which exist, and what each may be."""

import ast
import contextlib
import difflib
import hashlib
import json
import os
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from IPython.core.getipython import get_ipython

from ..characters import totient
from ..inputs import limits
from ..lzeros.store import zeros
from ..lzeros.table import Zeros
from ..plots import use_style
from ..plots.user_style import apply_style
from ..runtime.errors import InputError
from ..runtime.progress import show_progress
from ..zerofiles.checking import load_zeros

Files = str | Sequence[str] | None
COMPUTED = "(a computed value)"
USED_VARIABLE = "PRIMERACE_USED"  # names the file in which `begin` notes the values it was given
STYLE_VARIABLE = "PRIMERACE_STYLE"  # names a copy of the file of `reproduce --style`

for_tables: dict[str, Any] = {}  # the values that `begin` was given, as a table records them

MAX_MODULUS = 100  # beyond this, a figure or a table with a row for each character is no use

_CHECKS: dict[str, Callable[[Any], object]] = {
    "modulus": lambda q: limits.modulus(q, MAX_MODULUS),
    "T": lambda height: limits.positive("T", height, 100_000),
    "height": lambda height: limits.positive("height", height, 30_000),
    "epsilon": lambda step: _at_least("epsilon", limits.positive("epsilon", step, 1), 0.001),
    "C": lambda cutoff: _at_least("C", limits.positive("C", cutoff, 1000), 4),
    "zero_files": lambda files: _paths(files),
    "residue": lambda a: limits.integer("residue", a),
    "digits": limits.digits,
    "samples": lambda n: limits.integer_in("samples", n, 10_000, 10**9),
    "seed": lambda seed: limits.integer_in("seed", seed, 0, 2**64 - 1),
    "cycles": lambda n: limits.integer_in("cycles", n, 100, 50_000),
    "sieve_to": lambda x: limits.integer_in("sieve_to", x, 1000, 10**8),
    "picture_from": lambda x: limits.integer_in("picture_from", x, 100, 10**12),
    "x": lambda x: limits.integer_in(
        "x", int(limits.positive("x", x, limits.MAX_X)), 10**7, limits.MAX_X
    ),
}


def begin(**parameters: Any) -> None:
    """Check a notebook's parameters, set the style of its figures, and turn on progress bars.

    Pass every parameter: a name that papermill injected is refused unless it is among them.
    """
    shell = get_ipython()
    for cell in shell.user_ns.get("In", []) if shell else []:
        if cell.startswith("# Parameters\n"):  # papermill itself only warns of a misspelt name
            check_names(assigned(cell), parameters)
    check_values(parameters)
    if record := os.environ.get(USED_VARIABLE):  # any cell may have changed them
        Path(record).write_text(json.dumps(parameters, default=str), encoding="utf-8")
    for_tables.clear()
    for_tables.update(json.loads(json.dumps(parameters, default=str, skipkeys=True)))
    if "zero_files" in parameters:
        for_tables["zero_files"] = list(map(_name_and_checksum, _paths(parameters["zero_files"])))
    use_style()
    if style := os.environ.get(STYLE_VARIABLE):
        apply_style(Path(style).read_bytes())
    show_progress(sys.stdout)  # JupyterLab would leave a red stripe for standard error


def zeros_for(modulus: int, height: float, zero_files: Files = None) -> Zeros:
    """The zeros with 0 < γ < height, from the reader's files if any, or else the project's own."""
    files = _paths(zero_files)
    return load_zeros(files, modulus, height) if files else zeros(modulus, height)


def assigned(cell: str) -> dict[str, Any]:
    """What a parameters cell assigns: a constant, or COMPUTED where only running it would tell."""
    values: dict[str, Any] = {}
    for statement in ast.parse(cell).body:
        for node in ast.walk(statement):
            if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                values[node.id] = COMPUTED
        match statement:
            case ast.Assign([ast.Name(name)], value):
                with contextlib.suppress(ValueError):
                    values[name] = ast.literal_eval(value)
    return values


def check_names(given: Iterable[str], known: Iterable[str]) -> None:
    spelt = {name.lower(): name for name in known}
    for name in given:
        if name not in spelt.values():
            close = difflib.get_close_matches(name.lower(), spelt, n=1)
            hint = (
                f"did you mean {spelt[close[0]]}?"
                if close
                else f"there are: {', '.join(spelt.values()) or 'none'}"
            )
            raise InputError(f"unknown parameter {name!r}; {hint}")


def check_values(parameters: Mapping[str, Any]) -> None:
    for name, value in parameters.items():
        if name in _CHECKS:  # a reader may add parameters
            _CHECKS[name](value)
    q = parameters.get("modulus")
    if q is not None and totient(q) == 2:
        raise InputError(
            f"modulus {q} has two classes with opposite error terms, so δ++ = 0 and the notebooks "
            f"have nothing to compute; try `primerace race {q} {q - 1} 1`"
        )
    if q is not None and "residue" in parameters:
        limits.residues(q, parameters["residue"], 1)


def _at_least(name: str, value: float, least: float) -> None:
    if value < least:
        raise InputError(f"{name} must be at least {least}, not {value:g}")


def _name_and_checksum(file: str) -> dict[str, str | None]:
    """A file that cannot be read has no checksum, and `zeros_for` will say why."""
    path, checksum = Path(file), None
    with contextlib.suppress(OSError):
        if path.is_file():  # reading would empty a pipe
            with path.open("rb") as opened:
                checksum = hashlib.file_digest(opened, "sha256").hexdigest()
    return {"name": path.name, "sha256": checksum}


def _paths(files: object) -> list[str]:
    """One path, a list of them, or a list that papermill's -p has turned into text."""
    if isinstance(files, str) and files.startswith("["):
        files = [part.strip(" '\"") for part in files.strip("[]").split(",") if part.strip()]
    if isinstance(files, str | os.PathLike):
        files = [files] if files else []
    if files is None or (
        isinstance(files, list | tuple) and all(isinstance(f, str | os.PathLike) for f in files)
    ):
        return [os.path.expanduser(file) for file in files or []]
    raise InputError(f"zero_files must be a path or a list of paths, not {files!r}")
