"""Zeros as people ask for them: by their heights or by their numbers, to any number of digits."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

import numpy as np

from ..characters import ZETA, ZETA_NAMES, Character
from ..inputs import limits
from ..inputs.numerals import brief, decimal_context
from ..runtime.errors import InputError
from ..runtime.workers import default_workers
from .enclosing import FREE_DIGITS, Lists, enclosed_between, enclosed_zeros
from .store import chosen_characters, stored_or_found
from .table import DECIMALS
from .windows import (
    Window,
    between_heights,
    by_number,
    double_above,
    first_above,
    likely_heights,
    smooth_count,
)

Value = TypeVar("Value")
COUNT_SLACK = 10  # zeros: a limit goes by estimated counts, which must not shut out one within it


class ByCharacter(dict[Character, Value]):
    """A dictionary by character, which a label such as "5.2" indexes too."""

    def __missing__(self, key: object) -> Value:
        for chi, value in self.items():
            if chi.label == key or (chi == ZETA and key in ZETA_NAMES):
                return value
        raise KeyError(key)

    def __contains__(self, key: object) -> bool:
        return self.get(key) is not None

    def get(self, key: Any, default: Any = None) -> Any:
        try:
            return self[key]
        except KeyError:
            return default


class Ordinates(ByCharacter[list[Decimal]]):
    """What `ordinates` gives: a dictionary with an ascending list of decimals for each `Character`.

    A label such as "5.2" indexes it too. The attribute `first_index`, which is indexed in the same
    way, has the number of the first zero of each list. The lowest zero above the real axis is
    number 1, and the numbers are proven.

    Parameters
    ----------
    lists : dict of Character to list of Decimal
        The ordinates.
    first_index : dict of Character to int
        The number of the first of each list; for an empty list, that of the next zero.

    Examples
    --------
    >>> found = ordinates("zeta", above=100, height=104, digits=3)
    >>> found["zeta"], found.first_index["zeta"]
    ([Decimal('101.318'), Decimal('103.726')], 30)
    """

    def __init__(
        self, lists: Mapping[Character, list[Decimal]], first_index: Mapping[Character, int]
    ) -> None:
        super().__init__(lists)
        self.first_index = ByCharacter(first_index)


def ordinates(
    q: int | str | Character,
    *,
    height: float | Fraction | None = None,
    first: int | None = None,
    digits: int | None = None,
    above: float | Fraction | None = None,
    nth: int | tuple[int, int] | str | None = None,
    workers: int | None = None,
) -> Ordinates:
    """The zeros of L-functions as decimals, to as many proven digits as you ask for.

    These are the positive ordinates γ of the nontrivial zeros 1/2 + iγ of L(s, χ), as the command
    `primerace zeros` prints them. Give one of `height`, `first` and `nth`. The zeros below those
    that you ask for are counted, but not found.

    It is proven that no zero is missing, and how many lie below each list. With `digits`, each
    ordinate is proven to within 10^−digits, by a sign change of Hardy's Z in ball arithmetic.
    Neither proof needs GRH. Without `digits`, only the counts are proven: the ordinates are
    floating point and right to 1e-9, so the last three of their 12 decimals may be wrong.

    Parameters
    ----------
    q : int, str or Character
        A modulus, one character, or ζ, as for `zeros`.
    height : float or Fraction, optional
        List the zeros with above < γ < height.
    first : int, optional
        List this many of each character, from the lowest with γ > above.
    digits : int, optional
        Decimal places to prove, from 1 to 200. Proven lists that start from 0 are cached.
    above : float or Fraction, optional
        The height at which `height` or `first` starts. By default it is 0.
    nth : int, (int, int) or str, optional
        List the zero with this number, where the lowest is 1; or those from one number to another,
        both included, such as (100, 110) or "100-110".
    workers : int, optional
        The most processes to use. By default, one for each core.

    Returns
    -------
    Ordinates
        A dictionary of lists, which also knows the number of the first zero of each.

    Raises
    ------
    InputError
        If the options do not name one range of zeros, or the request is beyond docs/limits.md.
    CheckFailed
        If the zeros cannot be counted, found or enclosed.

    Examples
    --------
    >>> ordinates(1, first=1, digits=20)
    {character('1.1'): [Decimal('14.13472514173469379046')]}
    >>> ordinates(1, nth=9999, digits=20)["zeta"]
    [Decimal('9876.47901706378379006551')]
    >>> [round(gamma, 6) for gamma in ordinates(11, height=6)["11.7"]]
    [Decimal('1.231188'), Decimal('4.962715')]
    """
    _, chis = chosen_characters(q)
    digits = digits if digits is None else limits.digits(digits)
    if sum(option is not None for option in (height, first, nth)) != 1:
        raise InputError("give one of height=T, first=N and nth=A, and no more")
    if nth is not None and above is not None:
        raise InputError("nth counts from the real axis, so it takes no starting height")
    start = limits.starting_height(chis[0].modulus, 0 if above is None else above)
    with default_workers(limits.workers(workers)):
        if height is not None:
            windows = _by_height(chis, start, height, digits)
        elif first is not None:
            count = limits.integer_in("the number of zeros", first, 1, 10**7)
            _check_numbers(chis, start, range(1, count + 1), digits)
            windows = first_above(chis, start, count)
        else:
            _check_numbers(chis, start, numbers := limits.zero_numbers(nth), digits)
            windows = by_number(dict.fromkeys(chis, numbers))
        lists = _in_floating_point(windows) if digits is None else _proven(windows, digits)
    return Ordinates(lists, {chi: window.wanted.start for chi, window in windows.items()})


def _by_height(
    chis: Sequence[Character], start: Fraction, height: object, digits: int | None
) -> dict[Character, Window]:
    end = limits.exact_height(chis[0].modulus, height)
    if start >= end:
        raise InputError(f"the list must start below its height, and {brief(start)} is not")
    limits.enclosing_work(len(chis), chis[0].modulus, math.floor(start), float(end), digits or 0)
    if start:
        return between_heights(chis, start, end)
    listed = stored_or_found(chis, double_above(end))
    return {
        chi: Window(0, listed.height, 0, listed[chi], range(1, len(gammas) + 1))
        for chi, gammas in listed.below(end).ordinates.items()
    }


def _check_numbers(
    chis: Sequence[Character], start: Fraction, numbers: range, digits: int | None
) -> None:
    """Refuse zeros that lie past the limits. Here number 1 is the first zero above the start."""
    for conductor, characters in Counter(chi.conductor for chi in chis).items():
        skipped = math.floor(smooth_count(conductor, float(start)))
        first, last = skipped + numbers.start, skipped + numbers.stop - 1
        top = limits.greatest_height(conductor)
        if last > (most := round(smooth_count(conductor, top))) + COUNT_SLACK:
            raise InputError(
                f"too large: with the conductor {conductor}, zeros can be found up to the height "
                f"{top:,}, where their number is about {most:,}; this asks for {brief(last)}"
            )
        low, high = likely_heights(conductor, first, last)
        limits.enclosing_work(characters, conductor, low, high, digits or 0)


def _in_floating_point(windows: Mapping[Character, Window]) -> Lists:
    return {
        chi: [Decimal(f"{gamma:.{DECIMALS}f}") for gamma in window.estimates[window.part].tolist()]
        for chi, window in windows.items()
    }


def _proven(windows: Mapping[Character, Window], digits: int) -> Lists:
    """The zeros beside the wanted ones are enclosed too, since the counts are of them all."""
    by_ends: dict[tuple[int, float], dict[Character, np.ndarray]] = defaultdict(dict)
    for chi, window in windows.items():
        by_ends[window.low, window.high][chi.primitive] = window.estimates
    places = max(digits + 1, FREE_DIGITS)  # one more digit leaves room for rounding
    enclosed: Lists = {}
    for (low, high), found in by_ends.items():
        if low:
            enclosed.update(enclosed_between(found, low, high, places))
        else:
            enclosed.update(enclosed_zeros(found, float(high), places, found))
    unit, exactly = Decimal(f"1e-{digits}"), decimal_context(digits + 10)
    return {
        chi: [exactly.quantize(gamma, unit) for gamma in enclosed[chi.primitive][window.part]]
        for chi, window in windows.items()
    }
