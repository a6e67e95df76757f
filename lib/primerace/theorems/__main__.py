"""`make theorems`. Exit status: 0 all are borne out, 1 one is not, 2 bad input, 130 interrupted."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from ..cli import run_guarded
from ..cli.output import print_columns, print_line
from ..runtime.errors import InputError
from .catalogue import THEOREMS
from .proving import prove


def main(argv: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="make theorems",
        description="Prove the theorems of docs/theorems.md again, from an empty cache, and check "
        "each against its statement. After a stop, run it again to resume.",
    )
    add = parser.add_argument
    add("numbers", nargs="*", type=int, metavar="N", help="the theorems (default: all)")
    add("--workers", type=int, metavar="N", help="default: every core")
    add("--out", type=Path, metavar="DIR", help="keep the new tables here, as in data/")
    args = parser.parse_intermixed_args(argv)
    if unknown := [n for n in args.numbers if n not in THEOREMS]:
        raise InputError(f"there is no Theorem {unknown[0]}; they go from 1 to {len(THEOREMS)}")
    outcomes = prove(sorted(set(args.numbers or THEOREMS)), args.workers, args.out)
    print_columns(
        ("theorem", "statement", "seconds", "cache"),
        (
            (
                n,
                "NOT borne out" if outcome.problems else "borne out",
                round(outcome.seconds),
                "resumed" if outcome.was_resumed else "empty",
            )
            for n, outcome in outcomes.items()
        ),
    )
    for n, outcome in outcomes.items():
        for problem in outcome.problems:
            print_line(f"Theorem {n}: {problem}")
    return 1 if any(outcome.problems for outcome in outcomes.values()) else 0


if __name__ == "__main__":
    sys.exit(run_guarded(lambda: main(sys.argv[1:])))
