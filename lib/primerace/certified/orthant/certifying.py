"""Plan and enclose, until each interval is narrow enough."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from ...runtime.errors import CheckFailed
from ...runtime.progress import track
from ...weightings import Weighting
from ..bessel.products import Products
from ..forms import Combination, Event, check_event
from ..result import Enclosure
from .costs import announce_sums
from .enclosing import KnownSums, enclose
from .plan import Plan
from .planner import Targets, choose_plans
from .shifts import enclose_shifts

AIMS = (1.2, 3.2, 9.2)  # extra digits; the planner only estimates the rounding, so it may need more


def certify(events: Sequence[Event], digits: int) -> list[Enclosure]:
    """Enclose each event's probability in an interval narrower than 10^−digits / 2."""
    found: dict[Event, Enclosure] = {}
    for aim in (digits + extra for extra in AIMS):
        for group in _by_support([event for event in dict.fromkeys(events) if event not in found]):
            plans, products = choose_plans(group, Targets(aim, aim, aim, aim))
            announce_sums(plans, products)
            known: KnownSums = {}
            for event, plan in track(zip(group, plans, strict=True), "densities", len(group)):
                enclosure = enclose(event, plan, products, known)
                if _is_narrow(enclosure, digits):
                    found[event] = enclosure
    if len(found) < len(set(events)):
        raise CheckFailed(f"could not narrow the interval to {digits} digits")
    return [found[event] for event in events]


def certify_shifts(form: Combination, means: Sequence[Fraction], digits: int) -> list[Enclosure]:
    """The same for one form with each of many means, which are not 0, in place of its own."""
    if not means:
        return []
    widest = replace(form, mean=max(map(abs, means)))
    for extra in AIMS:
        found = enclose_shifts(widest, means, *plan_alone(widest, digits + extra))
        if all(_is_narrow(enclosure, digits) for enclosure in found):
            return found
    raise CheckFailed(f"could not narrow the interval to {digits} digits")


def plan_alone(form: Combination, aim: float) -> tuple[Plan, Products]:
    """A plan for one form that aims at so many digits in each error, with its products."""
    (plan,), products = choose_plans([(form,)], Targets(aim, aim, aim, aim))
    announce_sums([plan], products)
    return plan, products


def _is_narrow(enclosure: Enclosure, digits: int) -> bool:
    return sum(enclosure.errors.values()) < Fraction(1, 4 * 10**digits)


def _by_support(events: Sequence[Event]) -> list[list[Event]]:
    """The events that can share their Bessel products."""
    groups: dict[tuple[int, type, Weighting], list[Event]] = defaultdict(list)
    for event in events:
        check_event(event)
        groups[event[0].modulus, type(event[0]), event[0].weighting].append(event)
    return list(groups.values())
