"""The commands `count` and `crossings`."""

import math
from argparse import Namespace
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from pathlib import Path

import primerace

from ..inputs.limits import COUNTINGS
from ..primes.error_terms import history_rows
from ..runtime.errors import InputError
from ..storage import csv_text
from . import integrated
from .output import print_columns, print_json, print_line
from .tables import check_table, write_rows

_REGION = ("first", "last")


def count(args: Namespace) -> None:
    if args.table and args.save:
        raise InputError("give --table for the whole race or --save for one x, not both")
    check_table(args.table or args.save)
    if args.table:
        x = math.floor(args.x)
        rows = history_rows(args.q, x, args.workers)
        command, used = f"count {args.q} {x} --table", {"modulus": args.q, "x": x}
        try:
            write_rows(args.table, rows, _headings(args.q, rows[0]), command, used)
        except OSError as problem:  # the rows may have taken an hour
            print(csv_text(rows), end="")
            raise InputError(f"{problem}; the table is on standard output instead") from None
        return print_json({"table": str(args.table)}) if args.json else print_line(args.table)
    counts = primerace.count(args.q, args.x, workers=args.workers, integrated=args.integrated)
    sums = {"theta": counts.theta, "psi": counts.psi}
    sums |= {"integral": counts.integral} if counts.integral else {}
    rows = [
        {"x": counts.x, "residue": a, "pi": n} | {k: f"{each[a]:.13g}" for k, each in sums.items()}
        for a, n in counts.pi.items()
    ]
    if args.json:
        print_json(asdict(counts))
    else:
        heads = {"residue": "a", "pi": "π(x;q,a)", "psi": "ψ(x;q,a)", "integral": "∫π(t;q,a)dt"}
        shown = [name for name in heads if name in rows[0]]
        print_columns(
            tuple(map(heads.__getitem__, shown)), (tuple(map(row.get, shown)) for row in rows)
        )
        print(
            f"(the modulus is q = {counts.modulus}, and the primes are those up to x = {counts.x})"
        )
    command = f"count {args.q} {counts.x}{args.weighting.option} --save"
    used = {"modulus": args.q, "x": counts.x, "integrated": args.integrated}
    write_rows(args.save, rows, _headings(args.q, rows[0]), command, used)


def crossings(args: Namespace) -> None:
    if args.nonresidues and args.a is not None:
        raise InputError("give two classes or teams, or else --nonresidues")
    if args.integrated:
        return integrated.crossings(args)
    _check_crossings(args)
    run = {"to": args.to, "workers": args.workers, "start": args.start or 1, "height": args.height}
    if args.nonresidues:
        result, words = primerace.nonresidue_crossings(args.q, **run), " --nonresidues"
        _print_two_teams(args, result, "residues", "nonresidues")
    elif args.a is not None:
        result = primerace.crossings(args.q, args.a, args.b, **run)
        a, b = ("+".join(map(str, team)) for team in (result.a, result.b))
        words = f" {a} {b}"
        _print_two_teams(args, result, a, b)
    else:
        return _whole_field(args, primerace.crossings(args.q, **run))
    command = f"crossings {args.q}{words} --to {result.to}"
    used = _settled(args, result.to, *([] if args.nonresidues else [result.a, result.b]))
    _write(args.table, _REGION, result.regions(args.workers), f"{command} --table", used)
    _write(args.ties, _REGION, result.tied_regions(args.workers), f"{command} --ties", used)


def _check_crossings(args: Namespace) -> None:
    if args.save and (args.nonresidues or args.a is not None):
        raise InputError("--save is for the race of all the classes; two teams have --table")
    paths = [path for path in (args.table, args.ties, args.save) if path]
    if len({path.resolve() for path in paths}) < len(paths):
        raise InputError("--table, --ties and --save each need a file of their own")
    for path in paths:
        check_table(path)


def _print_two_teams(args: Namespace, result: "primerace.Crossings", a: str, b: str) -> None:
    if args.json:
        return print_json(asdict(result))
    race = f"π(x;{args.q},{a}) > π(x;{args.q},{b})"
    print(
        f"{race} first at x = {result.first}" if result.first else f"{race} for no x ≤ {result.to}"
    )
    print_columns(
        ("", "regions", "integers", "share of log x", "latest"),
        (
            (name, r.count, r.integers, f"{r.share:.6g}", "{} to {}".format(*r.latest))
            for name, r in (("leads", result.leads), ("ties", result.ties))
            if r.latest
        ),
    )
    print("At x = {} the score is {} to {}.".format(result.to, *result.primes))
    if len(result.a) != len(result.b):
        print(f"The teams have {len(result.a)} and {len(result.b)} classes, and race per class.")
    if result.first:
        print()
        print_columns(("leads from", "to"), result.leads.earliest)
    if more := result.leads.count - len(result.leads.earliest):
        print(f"and {more} more" + ("" if args.table else "; --table FILE writes them all"))


def _whole_field(args: Namespace, field: "primerace.WholeField") -> None:
    rows = [(a, x, field.shares[a], field.primes[a]) for a, x in field.first_leads.items()]
    if args.json:
        print_json(asdict(field))
    else:
        print_columns(
            ("a", "first leads all at", "share of log x", f"π({field.to};{field.modulus},a)"),
            ((a, first or "not yet", f"{share:.6f}", pi) for a, first, share, pi in rows),
        )
        print(
            f"No class leads for {field.ties.share:.6f} of log x. "
            f"The number of tied regions is {field.ties.count}."
        )
    command = f"crossings {field.modulus} --to {field.to}"
    summary = ((field.to, a, first, f"{share:.12f}", pi) for a, first, share, pi in rows)
    columns, used = ("x", "residue", "first_lead", "share", "pi"), _settled(args, field.to)
    _write(args.save, columns, summary, f"{command} --save", used)
    _write(
        args.table, (*_REGION, "leader"), field.regions(args.workers), f"{command} --table", used
    )
    _write(args.ties, _REGION, field.tied_regions(args.workers), f"{command} --ties", used)


def _settled(args: Namespace, to: int, a: object = None, b: object = None) -> dict[str, object]:
    """The parameters that a table of `crossings` records."""
    return {"modulus": args.q, "a": a, "b": b, "nonresidues": args.nonresidues, "to": to}


def _write(
    path: Path | None,
    columns: tuple[str, ...],
    rows: Iterable[tuple],
    command: str,
    parameters: Mapping[str, object],
) -> None:
    """The rows are drawn only if a file was asked for."""
    named = (dict(zip(columns, row, strict=True)) for row in rows)
    write_rows(path, named, _headings(parameters["modulus"], columns), command, parameters)


def _headings(q: object, columns: Iterable[str]) -> dict[str, str]:
    """The text above each column in LaTeX."""
    known = {name: f"{symbol}(x; {q}, a)" for name, symbol in COUNTINGS.items()}
    known |= {"residue": "a", "integral": rf"$\int_0^x \pi(t; {q}, a)\,dt$"}
    known |= {"first": "first x", "last": "last x"}
    known |= {"first_lead": "first lead", "share": r"share of $\log x$"}
    return {column: known.get(column, column) for column in columns}
