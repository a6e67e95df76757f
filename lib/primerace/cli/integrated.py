"""The integrated race at given x: the command `standings`, and `crossings --integrated`."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import fields, is_dataclass
from decimal import Decimal
from typing import Any

import primerace

from ..inputs import limits
from ..runtime.errors import InputError
from .output import print_columns, print_json
from .tables import check_table, write_rows

_BOUNDS = {"lower": "lower bound", "upper": "upper bound"}
_LISTED = 10


def standings(args: Namespace) -> None:
    check_table(args.table)
    options = {"counting": args.counting, "height": args.height}
    result = primerace.standings(args.q, args.x, workers=args.workers, **options)
    rows = [{"residue": a} | _as_json(error) for a, error in result.errors.items()]
    if args.json:
        print_json({"x": args.x} | _as_json(result))
    else:
        print_columns(("a", "at least", "at most"), (tuple(row.values()) for row in rows))
        leader, trailer = (a or "not decided" for a in (result.leader, result.trailer))
        print(f"The leader is {leader}, and the trailer is {trailer}.")
        how = "the primes" if result.height is None else f"the zeros below {result.height:g}"
        print(
            f"(error terms of the integrated race for {limits.COUNTINGS[result.counting]} at x = "
            f"{args.x}, from {how}; proven{' under GRH' * (result.height is not None)})"
        )
    command = f"standings {args.q} {args.x} --counting {args.counting}"
    command += f" --height {result.height:g}" if result.height else ""
    used = {"modulus": args.q, "x": args.x, "counting": args.counting, "height": result.height}
    write_rows(args.table, rows, {"residue": "a"} | _BOUNDS, f"{command} --table", used)


def crossings(args: Namespace) -> None:
    if args.table or args.ties:
        raise InputError("the integrated race has no list of regions; --save writes its summary")
    check_table(args.save)
    run: dict[str, Any] = {"to": args.to, "start": args.start or 1, "height": args.height}
    run |= {"workers": args.workers, "integrated": True}
    if args.nonresidues:
        result, words = primerace.nonresidue_crossings(args.q, **run), " --nonresidues"
    else:
        result = primerace.crossings(args.q, args.a, args.b, **run)
        words = "" if args.a is None else f" {_team(result.a)} {_team(result.b)}"
    is_field = isinstance(result, primerace.IntegratedField)
    key, heading = ("residue", "a") if is_field else ("lead", "lead")
    leads = result.first_leads if is_field else {"first": result.first, "last": result.last}
    if args.json:
        print_json(_as_json(result))
    else:
        if is_field:
            _print_field(result)
        else:
            sides = (
                ("residues", "nonresidues")
                if args.nonresidues
                else map(_team, (result.a, result.b))
            )
            _print_two_sides(result, *sides)
        end = getattr(result, "for_ever", None)
        status = "proven under GRH" + " for its real characters alone" * bool(
            end and not end.needs_zeta
        )
        print(f"(every real x from {_text(result.start)} to {_text(result.to)}; {status})")
    command = f"crossings {args.q}{words} --integrated" + f" --from {args.start}" * bool(args.start)
    command += f" --to {args.to} --height {result.height:g} --save"
    used = {"modulus": args.q, "a": getattr(result, "a", None), "b": getattr(result, "b", None)}
    used |= {"integrated": True, "from": args.start or "1", "to": args.to, "height": result.height}
    rows = [
        {key: name, "found": _verdict(lead)} | (_as_json(lead) or dict.fromkeys(_BOUNDS))
        for name, lead in leads.items()
    ]
    write_rows(args.save, rows, {key: heading, "found": "found"} | _BOUNDS, command, used)


def _print_field(field: "primerace.IntegratedField") -> None:
    print_columns(
        ("a", "first leads all"), ((a, _place(lead)) for a, lead in field.first_leads.items())
    )
    for a, ranges in field.undecided.items():
        _print_undecided(f"the class {a}", ranges)


def _print_two_sides(result: "primerace.IntegratedCrossings", a: str, b: str) -> None:
    race = f"∫π(t;{result.modulus},{a})dt > ∫π(t;{result.modulus},{b})dt"
    if result.first is None:
        print(f"{race} for no x")
    else:
        print(f"{race}\nfirst: {_place(result.first)}\nlast: {_place(result.last)}")
    _print_undecided(a, result.undecided)
    if end := result.for_ever:
        favourite = a if end.favourite == result.a else b
        if end.favourite == result.a:
            print(f"last lead of {b}: {_place(end.underdog_last)}")
        after = "of the range" if end.ahead_after is None else f"> {_text(end.ahead_after)}"
        print(f"The lead is with {favourite} for every x {after}.")
        print(f"Past {_text(end.searched_to)}, even the worst case cannot overturn that.")


def _print_undecided(side: str, ranges: Sequence["primerace.Interval"]) -> None:
    if ranges:
        listed = ", ".join(f"{_text(r.lower)} to {_text(r.upper)}" for r in ranges[:_LISTED])
        more = f", and {len(ranges) - _LISTED} more" * (len(ranges) > _LISTED)
        print(f"Too close to decide for {side}, without a greater --height: {listed}{more}")


def _verdict(lead: "primerace.Lead | None") -> str:
    return "none" if lead is None else "undecided" if lead.upper is None else "shown"


def _place(lead: "primerace.Lead | None") -> str:
    if lead is None:
        return "nowhere"
    if lead.upper is None:
        return "undecided" + (f", but not below {_text(lead.lower)}" if lead.lower else "")
    if lead.upper.is_infinite():
        return "it never ends"
    return f"between {_text(lead.lower)} and {_text(lead.upper)}"


def _team(team: Sequence[int]) -> str:
    return "+".join(map(str, team))


def _text(x: Decimal | None) -> str:
    """Plain digits, or for a large x the like of 4.22e29."""
    if x and x.is_infinite():
        return "inf"
    return f"{x:e}".replace("+", "") if x and x.adjusted() >= 9 else f"{x:f}"


def _as_json(value: Any) -> Any:
    """Decimals are text, so that no digit is lost."""
    if is_dataclass(value):
        return {field.name: _as_json(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, dict):
        return {key: _as_json(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return list(map(_as_json, value))
    return _text(value) if isinstance(value, Decimal) else value
