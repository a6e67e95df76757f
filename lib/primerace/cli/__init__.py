"""The `primerace` command. Exit status: 0 done, 1 a check failed, 2 bad input, 130 interrupted."""

import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from ..runtime.errors import CheckFailed, InputError
from ..runtime.interrupts import interrupts_held
from ..runtime.settings import import_matplotlib_without_settings
from .output import complain, guarded_output


def main(argv: Sequence[str] | None = None) -> int:
    return run_guarded(lambda: run(sys.argv[1:] if argv is None else argv))


def run(argv: Sequence[str]) -> int:
    """Run one command, and leave its exceptions to the caller."""
    with interrupts_held():  # an import can swallow Ctrl-C, or turn it into an ImportError
        from .. import api  # noqa: F401  (the commands would load it on first use)
        from ..storage import check_path
        from .arguments import parse
        from .commands import reproduce

    arguments = parse(argv)
    for value in vars(arguments).values():
        if isinstance(value, Path):
            check_path(value)
    if arguments.run is reproduce:
        with interrupts_held():
            import_matplotlib_without_settings()
    return arguments.run(arguments) or 0


def run_guarded(program: Callable[[], int]) -> int:
    """Run a program with our output, and turn each failure into one line and an exit status."""
    with guarded_output() as results:
        try:
            status = _status_of(program)
            results.flush()
        except KeyboardInterrupt:
            return _fail("interrupted", 130)
        if results.problem:
            return _fail(f"cannot write to standard output: {results.problem}", status or 2)
        return status


def _status_of(program: Callable[[], int]) -> int:
    try:
        return program()
    except SystemExit as stop:  # from argparse, whose --help may be unwritable too
        return int(stop.code or 0)
    except InputError as problem:
        return _fail(str(problem), 2)
    except OSError as problem:
        name = problem.filename2 or problem.filename  # the second is the goal of a renaming
        return _fail(f"{name}: {problem.strerror}" if name else str(problem), 2)
    except CheckFailed as problem:
        return _fail(str(problem), 1)
    except MemoryError:
        return _fail("out of memory", 1)


def _fail(message: str, status: int) -> int:
    complain(message)
    return status
