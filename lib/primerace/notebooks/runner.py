"""`primerace reproduce`: pick the notebooks, check the parameters, run them, and report."""

import re
import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat

from .. import limits, paths
from ..errors import InputError
from ..paper.discretization import suggest_epsilon
from ..paper.product import b1_hat, check_hypothesis
from ..paper.theorem import CUTOFF, EPSILON, HEIGHT, MODULUS
from ..progress import track
from ..storage import read_table, writable_folder, write_atomically
from ..workers import process_pool
from .display import ORIGIN_VARIABLE, OUT_VARIABLE
from .execution import execute
from .parameters import assigned, check_names, check_values, zeros_for

FOR_ANY_MODULUS = "1-9"


def run_notebooks(out: Path | None, parameters: Mapping[str, Any], only: str | None = None) -> str:
    """Write notebooks/, figures/ and data/ under `out`, and return a report for the terminal."""
    chosen = _select(only or (FOR_ANY_MODULUS if "modulus" in parameters else None))
    declared = {path: _declared(path) for path in chosen}
    defaults = {name: value for cell in declared.values() for name, value in cell.items()}
    check_names(parameters, defaults)
    given = {name: _typed(name, value) for name, value in parameters.items()}
    given = {name: value for name, value in given.items() if value != defaults[name]}
    check_values(given)
    out = _destination(out, bool(given))
    origin = _command(given)
    if "epsilon" in defaults or "zero_files" in given:
        given |= _check_the_method(given, "epsilon" in defaults)
    writable_folder(out)
    environment = {OUT_VARIABLE: str(out.resolve()), "PRIMERACE_PROGRESS": "0"}
    with process_pool(1) as pool:
        for path in track(chosen, "notebooks"):
            environment[ORIGIN_VARIABLE] = f"{origin} (notebook {path.stem})"
            its_own = {name: value for name, value in given.items() if name in declared[path]}
            notebook = pool.submit(execute, path, its_own, environment).result()
            write_atomically(out / "notebooks" / path.name, notebook.encode())
    report = f"Done. The results are in notebooks/, figures/ and data/ under {out}"
    if any(path.name.startswith("07") for path in chosen):
        report += "\n\n" + _theorem(out, given.get("modulus", MODULUS))
    return report


def _select(only: str | None) -> list[Path]:
    available = {
        int(path.name[:2]): path for path in sorted(paths.NOTEBOOKS.glob("[0-9][0-9]*.ipynb"))
    }
    numbers = set(available) if only is None else set()
    for part in only.split(",") if only is not None else []:
        match = re.fullmatch(r"(\d\d?)(?:-(\d\d?))?", part.strip())
        span = set(range(int(match[1]), int(match[2] or match[1]) + 1)) if match else set()
        if not span or not span <= set(available):
            raise InputError(
                f"--only takes numbers from 0 to {max(available)}, such as 0-8 or 2,7; not {part!r}"
            )
        numbers |= span
    return [available[number] for number in sorted(numbers)]


def _declared(path: Path) -> dict[str, Any]:
    try:
        cells = nbformat.read(path, 4).cells
        tagged = [cell.source for cell in cells if "parameters" in cell.metadata.get("tags", [])]
        return assigned("\n".join(tagged))
    except (ValueError, SyntaxError) as problem:
        raise InputError(f"{path.name} cannot be read: {problem}") from None


def _typed(name: str, value: Any) -> Any:
    return (
        limits.parse_number(name, value)
        if isinstance(value, str) and name != "zero_files"
        else value
    )


def _destination(out: Path | None, changed: bool) -> Path:
    out = out or paths.CHECKOUT
    if out is None:
        raise InputError("outside a checkout, name a folder for the results with --out DIR")
    if out.resolve() == paths.NOTEBOOKS.parent and (changed or paths.CHECKOUT is None):
        raise InputError(
            "a run with other parameters needs --out DIR, to leave the committed results alone"
        )
    return out


def _command(given: Mapping[str, Any]) -> str:
    words = ["primerace", "reproduce"]
    for name, value in given.items():
        if name == "zero_files":
            words += [
                "--zeros",
                *(Path(file).name for file in ([value] if isinstance(value, str) else value)),
            ]
        else:
            words += ["-p", name, str(value)]
    return shlex.join(words)


def _check_the_method(given: Mapping[str, Any], has_step: bool) -> dict[str, float]:
    """Fail now rather than some notebooks later. Returns an ε that suits a new modulus."""
    zeros = zeros_for(
        given.get("modulus", MODULUS), given.get("T", HEIGHT), given.get("zero_files")
    )
    if not has_step:
        return {}
    cutoff, chosen = given.get("C", CUTOFF), {}
    if "modulus" in given and "epsilon" not in given:
        chosen["epsilon"] = suggest_epsilon(zeros, cutoff, b1_hat(zeros))
    check_hypothesis(zeros, {**given, **chosen}.get("epsilon", EPSILON), cutoff)
    return chosen


def _theorem(out: Path, q: int) -> str:
    rows = read_table(out / "data" / "tables" / "densities.csv")
    lines = [list(rows[0]), *(list(row.values()) for row in rows)]
    title = "Theorem 1.2" if q == MODULUS else f"The analogue of Theorem 1.2 mod {q}"
    body = "\n".join("".join(cell.rjust(13) for cell in line) for line in lines)
    return f"{title}, by the paper's method (floating point; GRH and LI):\n{body}"
