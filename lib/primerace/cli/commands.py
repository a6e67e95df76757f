"""Each command calls one public function and prints what comes back. See `real_primes` too."""

import re
import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import primerace

from ..certified.questions import symbol
from ..inputs import limits
from ..inputs.numerals import exact_number
from ..lzeros.table import ACCURATE_DECIMALS
from ..runtime.errors import InputError
from ..runtime.resources import notes
from ..sampling import ZEROS_KEPT, Estimate
from .output import complain, print_columns, print_json, print_line
from .tables import check_table, spare_standard_output, write_intervals, write_rows
from .verdicts import print_verdicts

_SAMPLING_OPTIONS = ("counting", "samples", "seed", "zeros_kept")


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
    results: dict[tuple[int, int | None], primerace.Density]
    if args.leader is None:
        every = primerace.extremes(args.q, mirror=args.mirror, **options)
        results, pair = dict(every.items()), ""
    else:
        result = primerace.extremes(
            args.q, args.leader, args.trailer, mirror=args.mirror, **options
        )
        results = {(args.leader % args.q, _reduced(args.trailer, args.q)): result}
        pair = f" {args.leader}" + f" {args.trailer}" * (args.trailer is not None)
    options["digits"] = digits = next(iter(results.values())).digits
    rows = [{"leader": a, "trailer": b} | result.as_json() for (a, b), result in results.items()]
    if args.json:
        print_json({"modulus": args.q, **options, "results": rows})
    else:
        _print_densities(list(results.values()))
    origin = f"extremes {args.q}{pair}{' --mirror' * args.mirror}{args.weighting.option}"
    origin += f" --counting {args.counting} --digits {digits}"
    used = {"leader": _reduced(args.leader, args.q), "trailer": _reduced(args.trailer, args.q)}
    name = re.sub(r"\d+ leads", "$a$ leads", next(iter(results.values())).name)
    name = re.sub(r"\d+ trails", "$b$ trails", name)
    write_intervals(
        args.table, rows, name, origin, _settled(args, digits, mirror=args.mirror, **used)
    )


def race(args: Namespace) -> None:
    options = {"counting": args.counting, "margin": args.margin} | _flag_if_given(args)
    if args.digits is not None:
        options["digits"] = args.digits
    check_table(args.table)
    has_weights = args.weights is not None
    if bool(args.places) + args.nonresidues + has_weights != 1 or len(args.places) > 5:
        raise InputError(
            "race takes one to five residues or teams, or else --nonresidues, or else --weights"
        )
    margin = str(exact_number("the margin", args.margin))
    places, weights = " ".join(place.strip() for place in args.places), {}
    if has_weights:
        law = primerace.distribution(args.q, args.weights, args.counting, args.integrated)
        result = law.sf(args.margin, limits.race_digits(args.digits, 2, args.weighting))
        places = f"--weights={''.join(args.weights.split())}"
        weights = {"weights": {str(a): str(weight) for a, weight in law.weights.items()}}
    elif args.nonresidues:
        result, places = primerace.nonresidue_race(args.q, **options), "--nonresidues"
    else:
        result = primerace.race(args.q, *args.places, **options)
    if args.json:
        print_json(result.as_json())
    else:
        print(result, f"({result.status})")
        is_searchable = args.counting == "pi" and args.q <= limits.MAX_STANDINGS_MODULUS
        has_two_sides = (args.nonresidues or len(args.places) == 2) and margin == "0"
        if result.for_all_large_x and is_searchable and has_two_sides:
            print(f"`primerace crossings {args.q} {places} --integrated --to inf` says how large.")
    origin = f"race {args.q} {places}{args.weighting.option}"
    origin += f" --margin={args.margin.strip()}" if args.margin else ""
    origin += f" --counting {args.counting} --digits {result.digits}"
    teams = limits.teams(args.q, args.places) if args.places else None
    used = _settled(args, result.digits, places=teams, nonresidues=args.nonresidues, margin=margin)
    write_intervals(args.table, [result.as_json()], result.name, origin, used | weights)


def skewes(args: Namespace) -> None:
    result = primerace.skewes(digits=args.digits, margin=args.margin, **_flag_if_given(args))
    if args.json:
        return print_json(result.as_json())
    print(result, f"({result.status.replace('GRH', 'RH')})")


def clock(args: Namespace) -> None:
    race = {"counting": args.counting, "integrated": args.integrated}
    if args.samples is not None:
        return _sampled_clock(args)
    if (args.seed, args.zeros_kept, args.workers) != (None, None, None):
        raise InputError("--seed, --zeros-kept and --workers need --samples")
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


def _sampled_clock(args: Namespace) -> None:
    if args.at is not None or args.digits is not None:
        raise InputError("--samples gives an estimate, and takes neither --digits nor --at")
    check_table(args.table)
    race = {"counting": args.counting, "integrated": args.integrated}
    zeros_kept = ZEROS_KEPT if args.zeros_kept is None else args.zeros_kept
    options: dict[str, Any] = race | {"samples": args.samples, "seed": args.seed or 0}
    options["zeros_kept"] = zeros_kept
    result = primerace.sampled_clock(args.q, workers=args.workers, **options)
    hand, used = primerace.clock_hand(args.q, **race), {"modulus": args.q} | options
    name = f"δ({symbol(args.counting, args.weighting)}; {args.q}; the clock names the leader)"
    if args.json:
        print_json(result._asdict() | {"method": "Monte Carlo"} | used | _about_hand(hand))
    else:
        print(f"{name} ≈ {result}")
        print(f"(Monte Carlo ± one standard error; {args.samples:,} samples; not proven)")
        _print_hand(hand)
    value, error = _as_printed(result)
    row = {"value": value, "standard_error": error, "character": hand.character.label}
    headings = {"value": "the clock is right (Monte Carlo)", "standard_error": "standard error"}
    headings |= {"character": "character"}
    write_rows(args.table, [row], headings, _sampling_command("clock", args, used), used)


def _sampling_command(name: str, args: Namespace, used: dict[str, Any]) -> str:
    options = (f" --{key.replace('_', '-')} {used[key]}" for key in _SAMPLING_OPTIONS)
    return f"{name} {args.q}{args.weighting.option}{''.join(options)} --table"


def _as_printed(estimate: Estimate | None) -> list[str]:
    """The value and its standard error, to two digits of that error."""
    return str(estimate).split(" ± ") if estimate else ["", ""]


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
            "For all large x, the sum of χ(a) times the error term of a points within "
            f"{hand.greatest_stray}° of the hand (proven under GRH alone)."
        )


def leaders(args: Namespace) -> None:
    check_table(args.table)
    options = {name: getattr(args, name) for name in (*_SAMPLING_OPTIONS, "integrated")}
    result = primerace.leaders(args.q, workers=args.workers, **options)
    if args.json:
        print_json(_with_named_errors(vars(result)))
    else:
        _print_leaders(args, result)
    titles = {"leader": "leads", "trailer": "trails", "trailer_over_leader": "trailer/leader = a"}
    headings, rows = {"residue": "a"}, {a: {"residue": str(a)} for a in result.leader}
    for key, title in titles.items():
        headings |= {key: f"{title} (Monte Carlo)", f"{key}_standard_error": "standard error"}
        for a, row in rows.items():
            row[key], row[f"{key}_standard_error"] = _as_printed(getattr(result, key).get(a))
    used = {"modulus": args.q} | options
    write_rows(args.table, rows.values(), headings, _sampling_command("leaders", args, used), used)


def _print_leaders(args: Namespace, result: "primerace.Leaders") -> None:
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
