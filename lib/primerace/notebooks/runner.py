"""`primerace reproduce`: pick the notebooks, check the parameters, run them, and report."""

import json
import os
import shlex
import tempfile
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import ExitStack
from itertools import takewhile
from pathlib import Path
from typing import Any

from .. import paths
from ..inputs import limits
from ..inputs.numerals import parse_number
from ..inputs.points import read_point
from ..latex.tables import tabular
from ..paper.discretization import suggest_epsilon
from ..paper.product import b1_hat, check_hypothesis
from ..paper.theorem import CUTOFF, EPSILON, HEIGHT, MODULUS
from ..plots.user_style import checked_style
from ..runtime.errors import CheckFailed, InputError
from ..runtime.progress import track_tasks
from ..runtime.settings import import_matplotlib_without_settings
from ..runtime.workers import as_finished, process_pool, worker_count
from ..storage import (
    check_path,
    origin_of,
    parameters_of,
    read_table,
    writable_folder,
    write_atomically,
    write_latex,
)
from .catalogue import PUBLISHED, SLOWEST_FIRST
from .display import CHECKOUT_VARIABLE, ORIGIN_VARIABLE, OUT_VARIABLE
from .execution import Job, execute
from .links import relinked
from .parameters import (
    COMPUTED,
    STYLE_VARIABLE,
    USED_VARIABLE,
    check_names,
    check_values,
    zeros_for,
)
from .results import files_under, install, update_source
from .sources import Source, read_source, select

FOR_ANY_MODULUS, THE_PAPER = "1-9", "1-8"
BYTES_PER_NOTEBOOK = 10**9
THEOREM = "07_densities"
_VALUES_OF_X = ("x", "sieve_to", "picture_from")
_NEEDS_OUT = "a run with other parameters needs --out DIR, to leave the committed results alone"


def run_notebooks(
    out: Path | None,
    parameters: Mapping[str, Any],
    only: str | None = None,
    workers: int | None = None,
    style: Path | None = None,
) -> str:
    """Write notebooks/, figures/ and data/ under `out`, and return a report for the terminal."""
    workers = worker_count(limits.workers(workers), BYTES_PER_NOTEBOOK)
    chosen = select(only or (FOR_ANY_MODULUS if "modulus" in parameters else None))
    sources = list(map(read_source, chosen))
    known = {name for source in sources for name in source.saved}
    check_names(parameters, sorted(known))
    given = {name: _typed(name, value) for name, value in parameters.items()}
    given = {
        name: value
        for name, value in given.items()
        if any(source.saved.get(name, value) != value for source in sources)
    }
    saved = {k: v for source in sources for k, v in source.unusual({}).items() if v != COMPUTED}
    check_values(saved | given)
    if style and (out is None or _is_project_root(out)):
        raise InputError("--style needs --out DIR, to leave the committed figures alone")
    out = _destination(out, sources, given)
    style_content = checked_style(style) if style else None
    suggested = {}
    if "epsilon" in known or "zero_files" in given:
        suggested = _check_the_method(saved | given, "epsilon" in known)
        suggested = suggested if "modulus" in given else {}
    writable_folder(out)
    for folder in ("notebooks", "figures", "data"):
        check_path(out / folder)
    used = _run_side_by_side(sources, given, suggested, style_content, out, workers)
    report = f"Done. The results are in notebooks/, figures/ and data/ under {out}"
    for source in sources:
        if source.path.stem == THEOREM:
            report += "\n\n" + _theorem(out, source.unusual(given | used[THEOREM]))
    return report


def _run_side_by_side(
    sources: Sequence[Source],
    given: Mapping[str, Any],
    suggested: Mapping[str, Any],
    style: bytes | None,
    out: Path,
    workers: int,
) -> dict[str, dict[str, Any]]:
    """Run the notebooks, each in a scratch folder, and return the parameters that each used.

    A failure leaves its earlier results as they were. None starts after it; those under way finish.
    """
    sources, workers = sorted(sources, key=_start_order), min(workers, len(sources))
    names = [source.path.stem for source in sources]
    installer, used = _ResultInstaller(out, sources), {}
    failures: list[Exception] = []
    with tempfile.TemporaryDirectory() as scratch, ExitStack() as stack:
        pool = _SeparateWorkers([stack.enter_context(process_pool(1)) for _ in range(workers)])
        jobs = (
            _job(each, given, suggested, style, Path(scratch, each.path.stem), out)
            for each in sources
        )
        finished = as_finished(pool, execute, takewhile(lambda _: not failures, jobs), workers)
        for position, future in track_tasks(finished, "notebooks", names, workers):
            name = names[position]
            try:
                used[name] = installer.add(sources[position], future.result(), Path(scratch, name))
            except (CheckFailed, InputError, OSError) as failure:
                failures.append(failure)
            except BrokenExecutor:
                failures.append(CheckFailed(f"{name}.ipynb: its worker process died"))
            except Exception as problem:
                failures.append(CheckFailed(f"{name}.ipynb: {type(problem).__name__}: {problem}"))
    if failures:
        raise failures[0]
    return used


class _SeparateWorkers(Executor):
    """Pools of one worker each: in a shared pool, the death of one worker ends them all."""

    def __init__(self, pools: Sequence[Executor]) -> None:
        self._latest: dict[Executor, Future | None] = dict.fromkeys(pools)
        for pool in pools:
            pool.submit(import_matplotlib_without_settings)

    def submit(self, task: Callable, /, *args: Any, **kwargs: Any) -> Future:
        """One of the workers must be idle."""
        pool = next(pool for pool, last in self._latest.items() if last is None or last.done())
        self._latest[pool] = future = pool.submit(task, *args, **kwargs)
        return future


def _start_order(source: Source) -> int:
    number = source.path.stem.partition("_")[0]
    return [*SLOWEST_FIRST, number].index(number)


def _job(
    source: Source,
    given: Mapping[str, Any],
    suggested: Mapping[str, Any],
    style: bytes | None,
    scratch: Path,
    out: Path,
) -> Job:
    """Put a copy of the notebook in its scratch folder, and say how to run it."""
    write_atomically(scratch / source.path.name, source.content)
    if style:
        write_atomically(scratch / "style", style)
    command = _command(source.unusual({}) | dict(given))
    environment = {
        OUT_VARIABLE: str(scratch / "made"),
        ORIGIN_VARIABLE: f"{command} (notebook {source.path.stem})",
        CHECKOUT_VARIABLE: str(out.absolute()) if _is_project_root(out) else "",
        USED_VARIABLE: str(scratch / "used"),
        STYLE_VARIABLE: str(scratch / "style") if style else "",
        "PRIMERACE_PROGRESS": "0",
        "IPYTHONDIR": str(scratch),
    }
    its_own = {k: v for k, v in {**given, **suggested}.items() if k in source.saved}
    return Job(scratch / source.path.name, its_own, environment)


class _ResultInstaller:
    """Moves what each notebook made from its scratch folder to the folder of results."""

    def __init__(self, out: Path, sources: Sequence[Source]) -> None:
        self._out = out
        self._notebooks = {f"notebooks/{source.path.name}" for source in sources}
        self._in_the_manual: set[str] = set()

    def add(self, source: Source, executed: str, scratch: Path) -> dict[str, Any]:
        """Returns the parameters that the notebook really used."""
        record = scratch / "used"
        used = json.loads(record.read_bytes()) if record.exists() else {}
        if not _is_project_root(self._out) and source.path in select(THE_PAPER):
            _add_latex_tables(scratch / "made")
        files = files_under(scratch / "made")
        if _is_project_root(self._out):
            _refuse_changed_parameters(source, used)
            update_source(source.path, source.content, executed.encode())
        else:
            executed, manual = relinked(executed, {*self._notebooks, *files}, self._in_the_manual)
            files |= manual | {f"notebooks/{source.path.name}": executed.encode()}
        install(files, self._out)
        return used


def _add_latex_tables(made: Path) -> None:
    for table in made.glob("data/tables/*.csv"):
        if rows := read_table(table):
            about = origin_of(table), parameters_of(table)
            write_latex(table.with_suffix(".tex"), tabular(rows), *about)


def _typed(name: str, value: Any) -> Any:
    if not isinstance(value, str) or name == "zero_files":
        return value
    if name in _VALUES_OF_X and (point := read_point(name, value)).exponent:
        return int(point.rounded_down())
    return parse_number(name, value)


def _is_project_root(out: Path) -> bool:
    return os.path.realpath(out / "notebooks") == os.path.realpath(paths.NOTEBOOKS)


def _destination(out: Path | None, sources: Sequence[Source], given: Mapping[str, Any]) -> Path:
    out = out or paths.CHECKOUT
    if out is None or (_is_project_root(out) and paths.CHECKOUT is None):
        raise InputError("outside a checkout, name a folder for the results with --out DIR")
    if not _is_project_root(out):
        return out
    if given:
        raise InputError(_NEEDS_OUT)
    for source in sources:
        _refuse_changed_parameters(source, {})
    return out


def _refuse_changed_parameters(source: Source, used: Mapping[str, Any]) -> None:
    for name, value in source.unusual(used).items():
        usual = PUBLISHED[source.path.stem][name]
        raise InputError(
            f"{source.path.name} is saved with {name} = {value} in place of {usual}, and "
            f"{_NEEDS_OUT}. To change those results, change notebooks/catalogue.py in lib/ too"
        )


def _command(given: Mapping[str, Any]) -> str:
    words = ["primerace", "reproduce"]
    for name, value in given.items():
        if name == "zero_files" and value and value is not COMPUTED:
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
    if given.get("modulus", MODULUS) != MODULUS and "epsilon" not in given:
        chosen["epsilon"] = suggest_epsilon(zeros, cutoff, b1_hat(zeros))
    check_hypothesis(zeros, {**given, **chosen}.get("epsilon", EPSILON), cutoff)
    return chosen


def _theorem(out: Path, unusual: Mapping[str, Any]) -> str:
    rows = read_table(out / "data" / "tables" / "densities.csv")
    lines = [list(rows[0]), *(list(row.values()) for row in rows)]
    title = "Theorem 1.2" + " with other parameters" * bool(unusual)
    if "modulus" in unusual:
        title = f"The analogue of Theorem 1.2 mod {unusual['modulus']}"
    body = "\n".join("".join(cell.rjust(13) for cell in line) for line in lines)
    return f"{title}, by the paper's method (floating point; GRH and LI):\n{body}"
