"""Quadrant densities and races, each put to the engine as one or two linear forms."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise, permutations

from .. import limits
from ..characters import bias, units
from .engine import certify
from .forms import Combination, Event, NonresiduesMinusResidues
from .result import Density, round_outward

SIGNS = ("++", "+-", "-+", "--")
COUNTINGS = {"pi": "π", "theta": "θ", "psi": "ψ"}

# A name, with the exact answer or the event whose probability is the answer.
Question = tuple[str, Fraction | Event]


def density(q: int, a: int, b: int = 1, *, signs: str = "++", digits: int = 12) -> Density:
    """How often the error terms of ψ(x; q, a) and ψ(x; q, b) have the given signs.

    >>> density(11, 10, digits=20)
    δ++(11; 10, 1) = 0.18561177339808633749 ± 1e-20
    >>> density(4, -1, signs="+-")
    δ+-(4; 3, 1) = 1/2 exactly
    """
    q = limits.modulus(q)
    return answer(q, [quadrant_question(q, a, b, signs)], digits)[0]


def densities(q: int, *, signs: str = "++", digits: int = 12) -> dict[int, Density]:
    """`density(q, a)` for every unit a other than 1. The work they share is done once."""
    q = limits.modulus(q)
    residues = units(q)[1:]
    questions = [quadrant_question(q, a, 1, signs) for a in residues]
    return dict(zip(residues, answer(q, questions, digits), strict=True))


def race(
    q: int, a: int, b: int, c: int | None = None, *, counting: str = "pi", digits: int = 12
) -> Density:
    """How often π(x; q, a) > π(x; q, b) [> π(x; q, c)]; or the same for "theta" or "psi".

    >>> race(4, 3, 1)
    δ(π; 4; 3 > 1) = 0.995927923279 ± 1e-12
    >>> race(7, 3, 5, 6)
    δ(π; 7; 3 > 5 > 6) = 1/6 exactly
    """
    q = limits.modulus(q)
    return answer(q, [race_question(q, (a, b) if c is None else (a, b, c), counting)], digits)[0]


def orderings(
    q: int, a: int, b: int, c: int, *, counting: str = "pi", digits: int = 12
) -> dict[tuple[int, ...], Density]:
    """`race` for all six orders of three residues. The work they share is done once."""
    q = limits.modulus(q)
    orders = list(permutations(limits.residues(q, a, b, c)))
    questions = [race_question(q, order, counting) for order in orders]
    return dict(zip(orders, answer(q, questions, digits), strict=True))


def nonresidue_race(q: int, *, counting: str = "pi", digits: int = 12) -> Density:
    """How often the average nonresidue class holds more primes than the average residue class."""
    q = limits.modulus(q)
    form = NonresiduesMinusResidues(q, _is_biased(counting))
    name = f"δ({COUNTINGS[counting]}; {q}; nonresidues > residues)"
    return answer(q, [(name, (form,) if form.mean else Fraction(1, 2))], digits)[0]


def quadrant_question(q: int, a: int, b: int, signs: str) -> Question:
    a, b = limits.residues(q, a, b)
    same = limits.one_of("signs", signs, SIGNS) in ("++", "--")
    name = f"δ{signs}({q}; {a}, {b})"
    if q in (3, 4, 6):  # two classes, whose error terms are opposite
        return name, Fraction(0 if same else 1, 2)
    ratio = _ratio_up_to_inverse(q, a, b)
    return name, (Combination(q, ((1, 1),)), Combination(q, ((ratio, 1 if same else -1),)))


def race_question(q: int, order: Sequence[int], counting: str) -> Question:
    order = limits.residues(q, *order)
    means = [bias(q, a) * _is_biased(counting) for a in order]
    name = f"δ({COUNTINGS[counting]}; {q}; {' > '.join(map(str, order))})"
    if len(order) == 2:
        ratio, lead = _ratio_up_to_inverse(q, *order), means[0] - means[1]
        return name, (Combination(q, ((ratio, 1), (1, -1)), lead),) if lead else Fraction(1, 2)
    a, b, c = order
    if (b * b - a * c) % q == 0 and (c * c - a * b) % q == 0:  # a, aρ, aρ² with ρ³ = 1
        return name, Fraction(1, 6)
    return name, tuple(
        Combination(q, ((ahead, 1), (behind, -1)), high - low)
        for (ahead, high), (behind, low) in pairwise(zip(order, means, strict=True))
    )


def answer(q: int, questions: Sequence[Question], digits: int) -> list[Density]:
    """Answer several questions about one modulus together."""
    digits = limits.digits(digits)
    events = [task for _, task in questions if not isinstance(task, Fraction)]
    work = len(events) * len(units(q)) * digits**2
    limits.work("results × φ(q) × digits²", work, limits.MAX_DENSITY_WORK)
    enclosures = iter(certify(events, digits))
    results = []
    for name, task in questions:
        if isinstance(task, Fraction):
            results.append(Density(name, *round_outward(task, task, digits), digits, exact=task))
        else:
            found = next(enclosures)
            ends = round_outward(*found.ends, digits)
            results.append(Density(name, *ends, digits, None, found.budget, found.plan))
    return results


def _is_biased(counting: str) -> bool:
    return limits.one_of("counting", counting, list(COUNTINGS)) != "psi"


def _ratio_up_to_inverse(q: int, a: int, b: int) -> int:
    """The joint law of the centred E(a) and E(b) depends on nothing else."""
    return min(a * pow(b, -1, q) % q, b * pow(a, -1, q) % q)
