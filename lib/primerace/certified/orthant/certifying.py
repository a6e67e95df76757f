"""Plan and enclose, until each interval is narrow enough."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from ...runtime.errors import CheckFailed
from ...runtime.progress import track
from ...weightings import Weighting
from ..forms import Event, check_event
from ..result import Enclosure
from .costs import announce_sums
from .enclosing import KnownSums, enclose
from .planner import Targets, choose_plans


def certify(events: Sequence[Event], digits: int) -> list[Enclosure]:
    """Enclose each event's probability in an interval narrower than 10^−digits / 2."""
    found: dict[Event, Enclosure] = {}
    for extra in (0, 2, 8):  # the planner only estimates the rounding, so aim higher if need be
        aim = digits + 1.2 + extra
        for group in _by_support([event for event in dict.fromkeys(events) if event not in found]):
            plans, products = choose_plans(group, Targets(aim, aim, aim, aim))
            announce_sums(plans, products)
            known: KnownSums = {}
            for event, plan in track(zip(group, plans, strict=True), "densities", len(group)):
                enclosure = enclose(event, plan, products, known)
                if sum(enclosure.errors.values()) < Fraction(1, 4 * 10**digits):
                    found[event] = enclosure
    if len(found) < len(set(events)):
        raise CheckFailed(f"could not narrow the interval to {digits} digits")
    return [found[event] for event in events]


def _by_support(events: Sequence[Event]) -> list[list[Event]]:
    """The events that can share their Bessel products."""
    groups: dict[tuple[int, type, Weighting], list[Event]] = defaultdict(list)
    for event in events:
        check_event(event)
        groups[event[0].modulus, type(event[0]), event[0].weighting].append(event)
    return list(groups.values())
