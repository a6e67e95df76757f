"""Who is first and who is last."""

from dataclasses import replace
from fractions import Fraction
from itertools import permutations
from typing import overload

from ..characters import bias, totient, units
from ..inputs import limits
from ..runtime.errors import InputError
from ..weightings import Weighting
from .bounded import eventual_sign
from .extremes.certifying import allowed_error, certify
from .extremes.contest import Contest, representative
from .questions import BySymmetry, ForAllLargeX, answer, exact_density, is_biased, symbol
from .races import race, race_question
from .result import Density

Pair = tuple[int, int]


@overload
def extremes(
    q: int,
    leader: int,
    trailer: int | None = ...,
    *,
    counting: str = ...,
    digits: int | None = ...,
    mirror: bool = ...,
    integrated: bool = ...,
) -> Density: ...
@overload
def extremes(
    q: int,
    *,
    counting: str = ...,
    digits: int | None = ...,
    mirror: bool = ...,
    integrated: bool = ...,
) -> dict[Pair, Density]: ...
def extremes(
    q: int,
    leader: int | None = None,
    trailer: int | None = None,
    *,
    counting: str = "psi",
    digits: int | None = None,
    mirror: bool = False,
    integrated: bool = False,
) -> Density | dict[Pair, Density]:
    """The logarithmic density of the x at which one class leads all the others and one trails them.

    The result is proven under GRH and LI. Pairs that a symmetry makes equal are computed once, and
    each is cached as it is finished, so a call that was stopped resumes. With a leader and
    no trailer, it is how often that class leads. For ψ that is exactly 1/φ(q), for any modulus.

    Parameters
    ----------
    q : int
        A modulus with at most 12 classes, or 10 in the integrated race. For more, use `leaders`.
    leader, trailer : int, optional
        The first class and the last. Name both, the leader alone, or neither for every pair.
    counting : {"psi", "pi", "theta"}
        What is counted. Only the first race is fair to the squares.
    digits : int, optional
        The interval is at most 10^−digits wide. docs/limits.md says how many can be had. The
        default is 4; but 2 in the integrated race of 10 classes, unless every trailer asked for is
        minus its leader. For a leader alone it is 2 wherever 4 are too many.
    mirror : bool
        With no classes named, do only the pairs whose trailer is minus the leader.
    integrated : bool
        Ask about the integrated race, in which each count is replaced by its integral from 0 to x.

    Returns
    -------
    Density or dict
        With no classes named, a `Density` for each (leader, trailer).

    Examples
    --------
    >>> extremes(7, 1, -1, digits=6)
    δ(ψ; 7; 1 leads, 6 trails) = 0.042762 ± 1e-6
    >>> extremes(5, 2, counting="pi")
    δ(π; 5; 2 leads) = 0.4909 ± 1e-4
    """
    weighting = limits.weighting(integrated)
    q, biased = limits.race_modulus(q, weighting), is_biased(counting)
    if leader is not None and trailer is None and not mirror:
        return _leads(q, limits.residues(q, leader)[0], counting, digits, weighting)
    limits.extremes_classes(q, totient(q), weighting)
    if leader is None and trailer is None:
        wanted = [(a, b) for a, b in permutations(units(q), 2) if not mirror or a + b == q]
    elif leader is None or trailer is None or mirror:
        raise InputError(
            "name the leader, both the leader and the trailer, or neither; mirror takes neither"
        )
    else:
        a, b = limits.residues(q, leader, trailer)
        wanted = [(a, b)]
    all_mirrors = all(a + b == q for a, b in wanted)
    digits = limits.extremes_digits(totient(q), digits, weighting, all_mirrors)
    names = {
        (a, b): f"δ({symbol(counting, weighting)}; {q}; {a} leads, {b} trails)" for a, b in wanted
    }

    if totient(q) == 2:  # the first of two runners beats the other
        results = {
            pair: replace(
                race(q, *pair, counting=counting, digits=digits, integrated=integrated), name=name
            )
            for pair, name in names.items()
        }
    else:
        contests = {pair: representative(Contest(q, *pair, biased, weighting)) for pair in wanted}
        possible = [each for each in dict.fromkeys(contests.values()) if not _is_ruled_out(each)]
        found = dict(zip(possible, certify(possible, allowed_error(digits)), strict=True))
        results = {
            pair: found[contest].density(names[pair], digits, contest)
            if contest in found
            else exact_density(names[pair], ForAllLargeX.FAILS, digits)
            for pair, contest in contests.items()
        }
    return results if leader is None else results[wanted[0]]


def _leads(q: int, leader: int, counting: str, digits: int | None, weighting: Weighting) -> Density:
    """How often a class leads, whichever trails."""
    name, classes = f"δ({symbol(counting, weighting)}; {q}; {leader} leads)", totient(q)
    if not is_biased(counting):  # multiplying by a unit takes any class to any other
        digits = limits.digits(4 if digits is None else digits)
        return exact_density(name, BySymmetry(Fraction(1, classes)), digits)
    digits = limits.leader_digits(q, classes, digits, weighting)
    if classes == 2:
        (result,) = answer(q, [race_question(q, (leader, -leader), counting, 0, weighting)], digits)
        return replace(result, name=name)
    contest = representative(Contest(q, leader, None, True, weighting))
    if _is_ruled_out(contest):
        return exact_density(name, ForAllLargeX.FAILS, digits)
    # If half the classes are squares, then multiplying by one takes any nonsquare to any other.
    if bias(q, 1) == -1 and _is_ruled_out(replace(contest, leader=1)):
        return exact_density(name, BySymmetry(Fraction(2, classes)), digits)
    return certify([contest], allowed_error(digits))[0].density(name, digits, contest)


def _is_ruled_out(contest: Contest) -> bool:
    """Whether the leader is behind some class for all large x, or the trailer ahead of one."""
    others = units(contest.modulus)
    gaps = [contest.form((contest.leader, 1), (a, -1)) for a in others]
    if contest.trailer:
        gaps += [contest.form((a, 1), (contest.trailer, -1)) for a in others]
    return any(eventual_sign(gap) < 0 for gap in gaps)
