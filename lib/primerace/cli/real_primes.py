"""The commands `count` and `crossings`."""

import math
from argparse import Namespace
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from pathlib import Path

import primerace

from ..inputs.limits import COUNTINGS
from ..primes.error_terms import history_rows
from ..primes.legs import stored_without_peaks
from ..primes.two_teams import TwoTeams
from ..runtime.errors import InputError
from ..runtime.resources import notes
from ..runtime.workers import default_workers
from ..storage import csv_text
from . import integrated
from .output import print_columns, print_json, print_line
from .tables import check_table, write_rows

_REGION = ("first", "last")
SIEVED_AGAIN = 10**9  # the most numbers, a second or two, that we repeat for their largest leads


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
    if args.changes and (args.integrated or args.nonresidues or args.a is not None):
        raise InputError("--changes is for the raw race of all the classes")
    if args.integrated:
        return integrated.crossings(args)
    _check_crossings(args)
    start = 1 if args.start is None else args.start
    run = {"to": args.to, "workers": args.workers, "start": start, "height": args.height}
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
    command = f"crossings {args.q}{words} {_range_options(result)}"
    used = _settled(args, result, *([] if args.nonresidues else [result.a, result.b]))
    _write(args.table, _REGION, result.regions(args.workers), f"{command} --table", used)
    _write(args.ties, _REGION, result.tied_regions(args.workers), f"{command} --ties", used)


def _check_crossings(args: Namespace) -> None:
    if args.save and (args.nonresidues or args.a is not None):
        raise InputError("--save is for the race of all the classes; two teams have --table")
    paths = [path for path in (args.table, args.ties, args.changes, args.save) if path]
    if len({path.resolve() for path in paths}) < len(paths):
        raise InputError("--table, --ties, --changes and --save each need a file of their own")
    for path in paths:
        check_table(path)


def _print_two_teams(args: Namespace, result: "primerace.Crossings", a: str, b: str) -> None:
    largest = _largest_leads(result, args.workers)
    if args.json:
        return print_json(asdict(result) | ({"largest_leads": largest} if largest else {}))
    race = f"π(x;{args.q},{a}) > π(x;{args.q},{b})"
    _print_window(result)
    nowhere = f"≤ {result.to}" if result.start == 1 else "in this window"
    print(f"{race} first at x = {result.first}" if result.first else f"{race} for no x {nowhere}")
    summary = [
        (name, r.count, r.integers, f"{r.share:.6g}", "{} to {}".format(*r.latest))
        for name, r in (("leads", result.leads), ("ties", result.ties))
        if r.latest
    ]
    if summary:
        print_columns(("", "regions", "integers", "share of log x", "latest"), summary)
    print("At x = {} the score is {} to {}.".format(result.to, *result.primes))
    if len(result.a) != len(result.b):
        print(f"The teams have {len(result.a)} and {len(result.b)} classes, and race per class.")
        unit = math.gcd(len(result.a), len(result.b))
        weights = len(result.b) // unit, len(result.a) // unit
        print("In the size of a lead, their primes have the weights {} and {}.".format(*weights))
    sides = zip((a, b), largest.values(), strict=False)
    if leads := [f"{name} by {lead['by']} at x = {lead['at']}" for name, lead in sides if lead]:
        print(f"Largest leads, where first reached: {'; '.join(leads)}.")
    if result.first:
        print()
        print_columns(("leads from", "to"), result.leads.earliest)
    if more := result.leads.count - len(result.leads.earliest):
        print(f"and {more} more" + ("" if args.table else "; --table FILE writes them all"))


def _largest_leads(
    result: "primerace.Crossings", workers: int | None
) -> dict[str, dict[str, int] | None]:
    """Those of the result; or none, if to find them would undo the resuming of a long race."""
    race = TwoTeams(result.modulus, result.a, result.b)
    old = stored_without_peaks(race, result.start, result.to)
    if sum(old.values()) > SIEVED_AGAIN:
        notes.warning(
            "the largest leads are left out, as an earlier release cached this race without them; "
            f"to sieve it again and find them, delete {next(iter(old)).parent}"
        )
        return {}
    with default_workers(workers):
        return result.largest_leads


def _print_window(result: "primerace.Crossings | primerace.WholeField") -> None:
    if result.start > 1:
        print(f"In the window {result.start} ≤ x ≤ {result.to}:")


def _whole_field(args: Namespace, field: "primerace.WholeField") -> None:
    rows = [(a, x, field.shares[a], field.primes[a]) for a, x in field.first_leads.items()]
    if args.json:
        print_json(asdict(field))
    else:
        _print_window(field)
        never = "not yet" if field.start == 1 else "nowhere"
        print_columns(
            ("a", "first leads all at", "share of log x", f"π({field.to};{field.modulus},a)"),
            ((a, first or never, f"{share:.6f}", pi) for a, first, share, pi in rows),
        )
        print(
            f"No class leads for {field.ties.share:.6f} of log x. "
            f"The number of tied regions is {field.ties.count}."
        )
    command = f"crossings {field.modulus} {_range_options(field)}"
    summary = ((field.to, a, first, f"{share:.12f}", pi) for a, first, share, pi in rows)
    columns, used = ("x", "residue", "first_lead", "share", "pi"), _settled(args, field)
    _write(args.save, columns, summary, f"{command} --save", used)
    _write(
        args.table, (*_REGION, "leader"), field.regions(args.workers), f"{command} --table", used
    )
    _write(args.ties, _REGION, field.tied_regions(args.workers), f"{command} --ties", used)
    _write(args.changes, ("x", "leader"), field.changes(args.workers), f"{command} --changes", used)


def _range_options(result: "primerace.Crossings | primerace.WholeField") -> str:
    return f"--from {result.start} " * (result.start > 1) + f"--to {result.to}"


def _settled(
    args: Namespace,
    result: "primerace.Crossings | primerace.WholeField",
    a: object = None,
    b: object = None,
) -> dict[str, object]:
    """The parameters that a table of `crossings` records."""
    race = {"modulus": args.q, "a": a, "b": b, "nonresidues": args.nonresidues}
    return race | ({"from": result.start} if result.start > 1 else {}) | {"to": result.to}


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
