"""Each command calls one public function and prints what comes back. See `real_primes` too."""

import re
import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import primerace

from ..inputs import limits
from ..inputs.numerals import exact_number
from ..lzeros.table import ACCURATE_DECIMALS
from ..runtime.errors import InputError
from ..runtime.resources import notes
from ..sampling import Estimate
from .output import complain, print_columns, print_json, print_line
from .tables import check_table, spare_standard_output, write_intervals
from .verdicts import print_verdicts


def reproduce(args: Namespace) -> None:
    from ..notebooks.runner import run_notebooks  # papermill is slow to import

    parameters = dict(args.parameter)
    if args.modulus is not None:
        parameters["modulus"] = args.modulus
    if args.zeros:
        parameters["zero_files"] = args.zeros
    print(run_notebooks(args.out, parameters, args.only, args.workers, args.style))


def zeros(args: Namespace) -> None:
    if sum(option is not None for option in (args.height, args.first, args.nth)) != 1:
        raise InputError("give --height T or --first N or --nth A, and only one of them")
    if args.nth is not None and args.above is not None:
        raise InputError("--nth counts from the real axis; after --from, give --first or --height")
    options = {"first": args.first, "digits": args.digits, "nth": args.nth}
    found = primerace.ordinates(
        args.q, height=args.height, above=args.above, workers=args.workers, **options
    )
    lists = {chi: [f"{gamma:f}" for gamma in gammas] for chi, gammas in found.items()}
    accuracy = f"1e-{args.digits or ACCURATE_DECIMALS}"
    if args.json:
        entries = [
            {"label": chi.label, "conductor": chi.conductor, "parity": chi.parity}
            | {"first_index": found.first_index[chi], "zeros": gammas}
            for chi, gammas in lists.items()
        ]
        about: dict[str, object] = {"modulus": next(iter(lists)).modulus, "height": None}
        for name, exact in (("height", args.height), ("from", args.above)):
            if exact is not None:
                rounded = int(exact) if exact.denominator == 1 else float(exact)
                about |= {name: rounded, f"exact_{name}": str(exact)}
        about |= {name: value for name, value in options.items() if value}
        about |= {"accuracy": accuracy, "ordinates_proven": bool(args.digits)}
        return print_json(about | {"characters": entries})
    is_numbered = args.nth is not None or args.above is not None
    for chi, gammas in lists.items():
        start = f" first_index {found.first_index[chi]}" * is_numbered
        print("\n".join([f"character {chi.label} count {len(gammas)}{start}", *gammas]))
    if not args.digits and any(lists.values()):  # not in the list, which programs read
        sys.stdout.flush()
        notes.warning(
            f"the ordinates are floating point, right to {accuracy}, so their last three decimals "
            "may be wrong; --digits D proves D decimals"
        )


def density(args: Namespace) -> None:
    check_table(args.table)
    lag = {} if args.lag is None else {"lag": args.lag.strip()}
    options = {"signs": args.signs, "digits": args.digits} | lag | _flag_if_given(args)
    if args.a is None:
        results = primerace.densities(args.q, **options)
    else:
        result = primerace.density(args.q, args.a, args.b, **options)
        results = {args.a % args.q: result}
    options["digits"] = next(iter(results.values())).digits
    rows = [{"residue": a} | result.as_json() for a, result in results.items()]
    if args.json:
        print_json({"modulus": args.q, "other": args.b % args.q, **options, "results": rows})
    else:
        _print_densities(list(results.values()))
    residues = "" if args.a is None else f" {args.a} {args.b}"
    origin = f"density {args.q}{residues} --signs={args.signs} --digits {options['digits']}"
    origin += "".join(f" --lag={h}" for h in lag.values()) + args.weighting.option
    used = {"modulus": args.q, "residue": _reduced(args.a, args.q), "other": args.b % args.q}
    used |= {"signs": args.signs, "lag": lag.get("lag"), "integrated": args.integrated}
    name = re.sub(r"; \d+, ", "; a, ", next(iter(results.values())).name, count=1)
    write_intervals(args.table, rows, name, origin, used | {"digits": options["digits"]})


def extremes(args: Namespace) -> None:
    check_table(args.table)
    options = {"counting": args.counting, "digits": args.digits} | _flag_if_given(args)
    if args.leader is None:
        results, pair = primerace.extremes(args.q, mirror=args.mirror, **options), ""
    else:
        result = primerace.extremes(
            args.q, args.leader, args.trailer, mirror=args.mirror, **options
        )
        results = {(args.leader % args.q, args.trailer % args.q): result}
        pair = f" {args.leader} {args.trailer}"
    options["digits"] = digits = next(iter(results.values())).digits
    rows = [{"leader": a, "trailer": b} | result.as_json() for (a, b), result in results.items()]
    if args.json:
        print_json({"modulus": args.q, **options, "results": rows})
    else:
        _print_densities(list(results.values()))
    origin = f"extremes {args.q}{pair}{' --mirror' * args.mirror}{args.weighting.option}"
    origin += f" --counting {args.counting} --digits {digits}"
    used = {"leader": _reduced(args.leader, args.q), "trailer": _reduced(args.trailer, args.q)}
    name = re.sub(r"\d+ leads, \d+", "$a$ leads, $b$", next(iter(results.values())).name)
    write_intervals(
        args.table, rows, name, origin, _settled(args, digits, mirror=args.mirror, **used)
    )


def race(args: Namespace) -> None:
    options = {"counting": args.counting, "margin": args.margin} | _flag_if_given(args)
    if args.digits is not None:
        options["digits"] = args.digits
    check_table(args.table)
    if args.nonresidues and not args.places:
        result = primerace.nonresidue_race(args.q, **options)
    elif not args.nonresidues and 2 <= len(args.places) <= 5:
        result = primerace.race(args.q, *args.places, **options)
    else:
        raise InputError("race takes two to five residues or teams, or else --nonresidues")
    if args.json:
        print_json(result.as_json())
    else:
        print(result, f"({result.status})")
    places = " ".join(place.strip() for place in args.places) or "--nonresidues"
    origin = f"race {args.q} {places}{args.weighting.option}"
    origin += f" --margin={args.margin.strip()}" if args.margin else ""
    origin += f" --counting {args.counting} --digits {result.digits}"
    teams = limits.teams(args.q, args.places) if args.places else None
    margin = str(exact_number("the margin", args.margin))
    used = _settled(args, result.digits, places=teams, nonresidues=args.nonresidues, margin=margin)
    write_intervals(args.table, [result.as_json()], result.name, origin, used)


def skewes(args: Namespace) -> None:
    result = primerace.skewes(digits=args.digits, margin=args.margin, **_flag_if_given(args))
    if args.json:
        return print_json(result.as_json())
    print(result, f"({result.status.replace('GRH', 'RH')})")


def clock(args: Namespace) -> None:
    race = {"counting": args.counting, "integrated": args.integrated}
    if args.at is not None:
        if args.digits is not None or args.table:
            raise InputError("--at names a class, and takes neither --digits nor --table")
        hand = primerace.clock_hand(args.q, **race)
        names = hand.names(args.at)
        if args.json:
            return print_json({"names": names} | _about_hand(hand))
        print(f"The clock names {' and '.join(map(str, names))}.")
        return _print_hand(hand)
    check_table(args.table)
    result = primerace.clock(args.q, digits=args.digits, **race)
    hand = primerace.clock_hand(args.q, **race)
    if args.json:
        print_json(result.as_json() | _about_hand(hand))
    else:
        _print_densities([result])
        _print_hand(hand)
    origin = f"clock {args.q}{args.weighting.option} --counting {args.counting}"
    origin += f" --digits {result.digits}"
    name = result.name.replace("the clock names the leader", "clock")  # to fit the page
    write_intervals(args.table, [result.as_json()], name, origin, _settled(args, result.digits))


def _about_hand(hand: "primerace.Hand") -> dict[str, object]:
    stray = hand.greatest_stray
    return {
        "character": hand.character.label,
        "ordinate": str(hand.ordinate),
        "order": hand.order,
        "greatest_stray": None if stray is None else str(stray),
    }


def _print_hand(hand: "primerace.Hand") -> None:
    order = ", ".join("+".join(map(str, named)) for named in hand.order)
    ordinate = float(hand.ordinate)
    print(f"The lowest zero, of {hand.character.label} at {ordinate:.9f}, names {order} in turn.")
    if hand.greatest_stray is not None:
        print(
            f"For all large x the race along that character is within {hand.greatest_stray}° of "
            "the hand (proven under GRH alone)."
        )


def leaders(args: Namespace) -> None:
    names = ("counting", "samples", "seed", "zeros_kept", "workers", "integrated")
    result = primerace.leaders(args.q, **{name: getattr(args, name) for name in names})
    if args.json:
        return print_json(_with_named_errors(vars(result)))
    print_columns(
        ("a", "leads", "trails", "trailer/leader = a"),
        (
            (a, p, result.trailer[a], result.trailer_over_leader.get(a, ""))
            for a, p in result.leader.items()
        ),
    )
    print(
        f"(the {args.weighting.mark('integrated ')}race for {limits.COUNTINGS[args.counting]}; "
        f"Monte Carlo ± one standard error; {result.samples:,} samples; "
        f"{result.gaussian_share:.1%} of the variance is in the Gaussian tail)"
    )


def survey(args: Namespace) -> int:
    spare_standard_output(args.out / "survey.csv")
    result = primerace.survey(
        args.first,
        args.last,
        args.out,
        digits=args.digits,
        workers=args.workers,
        scheduler=args.scheduler,
    )
    for q, reason in result.failed.items():
        complain(f"modulus {q} failed: {reason}")
    if args.json:
        print_json(asdict(result) | {"table": str(result.table)})
    else:
        computed, resumed = len(result.computed), len(result.resumed)
        print_line(f"{result.table}: {computed} moduli computed, {resumed} already there")
    return 1 if result.failed else 0


def check_zeros(args: Namespace) -> int:
    names = ("modulus", "character", "tolerance", "all_digits", "window")
    verdicts = primerace.check_zeros(args.file, **{name: getattr(args, name) for name in names})
    ok = all(verdict.ok for verdict in verdicts)
    if args.json:
        print_json({"ok": ok, "characters": [asdict(verdict) for verdict in verdicts]})
    else:
        print_verdicts(verdicts)
    return 0 if ok else 1


def _flag_if_given(args: Namespace) -> dict[str, Any]:
    """The JSON of a raw race has no key `integrated`."""
    return {"integrated": True} if args.integrated else {}


def _settled(args: Namespace, digits: int, **others: object) -> dict[str, object]:
    """The parameters that a table of a race records."""
    race = {"counting": args.counting, "integrated": args.integrated}
    return {"modulus": args.q, **others, **race, "digits": digits}


def _reduced(a: int | None, q: int) -> int | None:
    return None if a is None else a % q


def _print_densities(results: Sequence["primerace.Density"]) -> None:
    """One on each line, and then the hypotheses. One that needs fewer says so beside it."""
    for result in results:
        print(f"{result} ({result.status})" if result.for_all_large_x else result)
    if not all(result.for_all_large_x for result in results):
        print("(proven under GRH and LI)")


def _with_named_errors(value: object) -> object:
    if isinstance(value, dict):
        return {key: _with_named_errors(item) for key, item in value.items()}
    return value._asdict() if isinstance(value, Estimate) else value
