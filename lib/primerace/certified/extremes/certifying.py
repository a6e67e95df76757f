"""Plan and enclose, until each interval is narrow enough. Finished pairs are kept."""

from collections.abc import Sequence
from fractions import Fraction

from ...runtime.errors import CheckFailed
from ...runtime.progress import track
from ...runtime.resources import announce_if_heavy
from ..result import Enclosure
from .contest import Contest
from .enclosing import enclose
from .planner import choose_plan, estimate_cost
from .store import keep, kept
from .tabulated import Tabulated, tabulate_products


def certify(contests: Sequence[Contest], allowed: Fraction) -> list[Enclosure]:
    """Enclose each probability with errors that add up to less than `allowed`. One race only."""
    found = {contest: result for contest in contests if (result := kept(contest, allowed))}
    if left := [contest for contest in contests if contest not in found]:
        products = products_for(left[0], float(allowed))
        _announce(left, products, float(allowed))
        for contest in track(left, "pairs"):
            found[contest] = _narrow_enclosure(contest, products, allowed)
            keep(contest, allowed, found[contest])
    return [found[contest] for contest in contests]


def allowed_error(digits: int) -> Fraction:
    """Rounded outward, an interval with these errors is still less than 10^−digits wide."""
    return Fraction(45, 100 * 10**digits)


def products_for(contest: Contest, error: float) -> Tabulated:
    """Tables whose errors, over a whole lattice, are a small part of this one."""
    table_error = error / (10**6 if contest.weighting.is_bounded else 3000)  # larger lattices
    return tabulate_products(contest.families, max(table_error, 2e-14))


def _announce(contests: Sequence[Contest], products: Tabulated, error: float) -> None:
    """Say so if the work is heavy. A few of the pairs stand for the rest."""
    sample = contests[:: 1 + len(contests) // 4]
    seconds, memory = zip(*(estimate_cost(each, products, error) for each in sample), strict=True)
    total = sum(seconds) * len(contests) / len(sample)
    announce_if_heavy("the sum over all the classes", total, max(memory))


def _narrow_enclosure(contest: Contest, products: Tabulated, allowed: Fraction) -> Enclosure:
    for aim in (1, 0.5, 0.1):  # the planner only estimates, so aim higher if it fell short
        enclosure = enclose(contest, choose_plan(contest, products, aim * float(allowed)), products)
        if sum(enclosure.errors.values()) < allowed:
            return enclosure
    raise CheckFailed(f"could not bring the errors below {float(allowed):.1e}")
