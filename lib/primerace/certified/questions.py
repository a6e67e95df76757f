"""What the public functions share: a named question goes in, and a `Density` comes out."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction

from ..characters import totient
from ..inputs import limits
from ..weightings import INTEGRATED, Weighting
from .bounded import eventual_sign
from .forms import Combination, Event
from .orthant.certifying import certify
from .result import Density, round_outward


@dataclass(frozen=True)
class BySymmetry:
    """A density that the symmetries of the limiting distribution give, under GRH and LI."""

    value: Fraction


class ForAllLargeX(Enum):
    """An event of the integrated race that its bound decides, under GRH alone."""

    HOLDS = Fraction(1)
    FAILS = Fraction(0)


Task = BySymmetry | ForAllLargeX | Event  # an answer, or else the forms that must all be positive
Question = tuple[str, Task]  # with its name


def answer(q: int, questions: Sequence[Question], digits: int) -> list[Density]:
    """Answer several questions about one modulus together."""
    return answer_to_places(q, questions, limits.digits(digits))


def answer_to_places(q: int, questions: Sequence[Question], digits: int) -> list[Density]:
    """The same, for a caller that has checked the digits and added leading zeros to them."""
    events = [task for _, task in questions if isinstance(task, tuple)]
    forms = [len(event) for event in events]
    if any(isinstance(event[0], Combination) for event in events):  # these need every character
        limits.density_work(forms, len(set(events)), totient(q), digits)
    if any(event[0].weighting is INTEGRATED for event in events):
        limits.integrated_digits(max(forms) + 1, digits)
    enclosures = iter(certify(events, digits))
    return [
        next(enclosures).density(name, digits, task)
        if isinstance(task, tuple)
        else exact_density(name, task, digits)
        for name, task in questions
    ]


def exact_density(name: str, task: BySymmetry | ForAllLargeX, digits: int) -> Density:
    ends = round_outward(task.value, task.value, digits)
    return Density(name, *ends, digits, task.value, for_all_large_x=isinstance(task, ForAllLargeX))


def simplified(event: Event) -> Task:
    """The forms whose sign is open; or the answer, if the bound or a symmetry gives it."""
    signs = list(map(eventual_sign, event))
    if -1 in signs:
        return ForAllLargeX.FAILS
    still_open = tuple(form for form, sign in zip(event, signs, strict=True) if not sign)
    if len(still_open) == 1 and not still_open[0].mean:
        return BySymmetry(Fraction(1, 2))
    return still_open or ForAllLargeX.HOLDS


def is_biased(counting: str) -> bool:
    """Whether the race has a bias, which favours the nonsquares."""
    return limits.counting(counting) != "psi"


def symbol(counting: str, weighting: Weighting) -> str:
    """π, θ or ψ, after ∫ for the integrated race."""
    return weighting.mark("∫") + limits.COUNTINGS[limits.counting(counting)]
