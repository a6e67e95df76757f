"""Races, each put to the engine as one linear form for each two neighbouring places."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations, pairwise, permutations, product

from ..characters import bias
from ..inputs import limits
from ..inputs.limits import Place, Team
from ..inputs.numerals import exact_number
from ..real_characters import real_characters
from ..runtime.errors import InputError
from ..weightings import INTEGRATED, RAW, Weighting
from .bounded import eventual_sign
from .combinations import law_of
from .forms import Combination, NonresiduesMinusResidues, PrimesMinusLi
from .questions import (
    BySymmetry,
    ForAllLargeX,
    Question,
    answer,
    answer_to_places,
    is_biased,
    simplified,
    symbol,
)
from .result import Density

Margin = int | float | Fraction | str

# For `skewes`: its name, and how many leading zeros it passes for a first significant digit.
_SKEWES = {RAW: ("π(x) > li(x)", 40), INTEGRATED: ("∫π > ∫li", 10)}


def race(
    q: int,
    a: Place,
    b: Place | None = None,
    c: Place | None = None,
    d: Place | None = None,
    e: Place | None = None,
    *,
    counting: str = "pi",
    digits: int | None = None,
    margin: Margin = 0,
    integrated: bool = False,
) -> Density:
    """The logarithmic density of the x with π(x; q, a) > π(x; q, b) > π(x; q, c) > ….

    The result is proven under GRH and LI: every truncation and every rounding is inside the
    interval. The integrated race is bounded, and where its bias outweighs all its
    waves together, the answer is exactly 1 or 0 under GRH alone.

    Parameters
    ----------
    q : int
        The modulus.
    a, b, c, d, e : int, tuple of int or str
        Up to five places, from first to last. A place is a class, or a team such as (3, 5) or
        "3+5", which is scored by its average per class. No class may appear twice. With one place,
        the question is how often its error term exceeds the margin.
    counting : {"pi", "theta", "psi"}
        What is counted: the primes, their logarithms, or those of their powers too. Only the last
        race is fair to the squares.
    digits : int, optional
        The interval is at most 10^−digits wide. The default is 12, or 6 for five places in the
        integrated race.
    margin : number or str
        With two places, the error term of `a` must exceed that of `b` by more than this. For π the
        error term is (φ(q)·π(x; q, a) − π(x))·log x/√x. For many margins, or for weights, use
        `distribution`.
    integrated : bool
        Ask about the integrated race, in which each count is replaced by its integral from 0 to x.

    Returns
    -------
    Density

    Examples
    --------
    >>> race(4, 3, 1)
    δ(π; 4; 3 > 1) = 0.995927923279 ± 1e-12
    >>> race(4, 3, 1, integrated=True)
    δ(∫π; 4; 3 > 1) = 1 exactly
    >>> race(7, 3, 5, 6)
    δ(π; 7; 3 > 5 > 6) = 1/6 exactly
    >>> race(11, 1, digits=8)
    δ(π; 11; E(1) > 0) = 0.31638436 ± 1e-8
    >>> race(8, (3, 5), (1, 7), digits=6, margin=0.5).name
    'δ(π; 8; 3+5 > 1+7 by 0.5)'
    """
    weighting = limits.weighting(integrated)
    q = limits.race_modulus(q, weighting)
    places = _given(a, b, c, d, e)
    if len(places) == 1:
        (team,) = limits.teams(q, places)
        law = law_of(q, dict.fromkeys(team, Fraction(1, len(team))), counting, weighting)
        exact_number("the margin", margin)
        return law.densities(1, [margin], limits.race_digits(digits, 2, weighting))[0]
    question = race_question(q, places, counting, margin, weighting)
    return answer(q, [question], limits.race_digits(digits, len(places), weighting))[0]


def orderings(
    q: int,
    a: Place,
    b: Place,
    c: Place,
    d: Place | None = None,
    e: Place | None = None,
    *,
    counting: str = "pi",
    digits: int | None = None,
    integrated: bool = False,
) -> dict[tuple[int | Team, ...], Density]:
    """The logarithmic density of every order of three to five places, proven under GRH and LI.

    This is `race` for each order, with the work that they share done once.

    Parameters
    ----------
    q : int
        The modulus.
    a, b, c, d, e : int, tuple of int or str
        The classes or teams, in any order.
    counting : {"pi", "theta", "psi"}
        What is counted.
    digits : int, optional
        Each interval is at most 10^−digits wide. The default is 12, or 6 for five places in the
        integrated race.
    integrated : bool
        Ask about the integrated race, in which each count is replaced by its integral from 0 to x.

    Returns
    -------
    dict
        A `Density` for each order, by its places from first to last.

    Examples
    --------
    >>> orderings(8, 3, 5, 7, digits=6)[3, 5, 7]
    δ(π; 8; 3 > 5 > 7) = 0.192801 ± 1e-6
    """
    weighting = limits.weighting(integrated)
    q = limits.race_modulus(q, weighting)
    places = [team if len(team) > 1 else team[0] for team in limits.teams(q, _given(a, b, c, d, e))]
    if len(places) == 1:
        raise InputError("one place has no orders; give three to five")
    orders = list(permutations(places))
    questions = [race_question(q, order, counting, 0, weighting) for order in orders]
    digits = limits.race_digits(digits, len(places), weighting)
    return dict(zip(orders, answer(q, questions, digits), strict=True))


def nonresidue_race(
    q: int, *, counting: str = "pi", digits: int = 12, margin: Margin = 0, integrated: bool = False
) -> Density:
    """The logarithmic density of the x at which the nonsquares lead the squares, class for class.

    This is `race` between two teams, all the nonresidues and all the residues, and it needs only
    the real characters. It is proven under GRH and LI. A modulus with many prime factors makes it
    the most one-sided kind of race.

    Parameters
    ----------
    q : int
        The modulus, up to 2·10⁸; or up to 1,000 in the integrated race.
    counting : {"pi", "theta", "psi"}
        What is counted.
    digits : int
        The interval is at most 10^−digits wide. Past the modulus 100,000 the limit is 20.
    margin : number or str
        The average error term of the nonresidues must exceed the other by more than this.
    integrated : bool
        Ask about the integrated race, in which each count is replaced by its integral from 0 to x.

    Returns
    -------
    Density

    Examples
    --------
    >>> nonresidue_race(11, digits=6)
    δ(π; 11; nonresidues > residues) = 0.916795 ± 1e-6
    """
    weighting = limits.weighting(integrated)
    q, (lead, by) = limits.nonresidue_modulus(q, weighting), _margin(margin)
    digits = limits.nonresidue_digits(q, digits)
    scaled_margin = lead - lead / (1 + len(real_characters(q)))
    form = NonresiduesMinusResidues(q, is_biased(counting), scaled_margin, weighting)
    name = f"δ({symbol(counting, weighting)}; {q}; nonresidues > residues{by})"
    return answer(q, [(name, simplified((form,)))], digits)[0]


def skewes(*, digits: int = 12, margin: Margin = 0, integrated: bool = False) -> Density:
    """The logarithmic density of the x with π(x) > li(x), proven under RH and LI for ζ.

    Parameters
    ----------
    digits : int
        Significant digits, since the density is tiny. They are counted after at most 40 leading
        zeros, or 10 in the integrated race.
    margin : number or str
        Ask instead how often π(x) − li(x) > margin·√x/log x.
    integrated : bool
        Ask how often the integral of π − li from 2 to x exceeds margin·x^(3/2)/log x.

    Returns
    -------
    Density

    Examples
    --------
    >>> skewes(digits=5)
    δ(π(x) > li(x)) = 0.00000026300 ± 1e-11
    >>> skewes(integrated=True)
    δ(∫π > ∫li) = 0 exactly
    """
    digits, (lead, by) = limits.digits(digits), _margin(margin)
    weighting = limits.weighting(integrated)
    name, most = _SKEWES[weighting]
    question = f"δ({name}{by})", simplified((PrimesMinusLi(lead, weighting),))
    if weighting is INTEGRATED and isinstance(question[1], tuple):
        limits.integer_in("digits", digits, 1, limits.MAX_INTEGRATED_DIGITS[2] - most)
    return answer_to_places(1, [question], digits + _leading_zeros(question, most))[0]


def _leading_zeros(question: Question, most: int) -> int:
    """Those of the answer after the decimal point, from rough answers; but at most `most`."""
    for places in sorted({10, min(20, most + 2), most + 2}):
        (rough,) = answer_to_places(1, [question], places)
        if rough.exact is not None:
            return 0
        if Fraction(rough.lower) > 10 * rough.width:
            break
    return max(min(-rough.lower.adjusted() - 1, most), 0) if rough.lower else most


def race_question(
    q: int, order: Sequence[Place], counting: str, margin: Margin = 0, weighting: Weighting = RAW
) -> Question:
    """An order as one form for each two neighbours: the one's error term less the other's."""
    teams, (lead, by) = limits.teams(q, order), _margin(margin)
    if lead and len(teams) > 2:
        raise InputError(f"a margin needs a race of two places, and this one has {len(teams)}")
    standings = " > ".join("+".join(map(str, team)) for team in teams)
    name = f"δ({symbol(counting, weighting)}; {q}; {standings}{by})"
    bias_factor = is_biased(counting) * weighting.mean_factor
    means = [bias_factor * sum(bias(q, a) for a in team) / len(team) for team in teams]
    gaps = [high - low - lead for high, low in pairwise(means)]
    if all(len(team) == 1 for team in teams):
        classes, gaps = _simplest(q, [a for (a,) in teams], gaps)
        if len(classes) == 3 and classes[2] == classes[1] ** 2 % q and pow(classes[1], 3, q) == 1:
            return name, BySymmetry(Fraction(1, 6))
        teams = [(a,) for a in classes]

    def difference(i: int, j: int) -> Combination:
        return _difference(q, teams[i], teams[j], sum(gaps[i:j], Fraction(0)), weighting)

    far_apart = [(i, j) for i, j in combinations(range(len(teams)), 2) if j > i + 1]
    if any(eventual_sign(difference(i, j)) < 0 for i, j in far_apart):
        return name, ForAllLargeX.FAILS
    return name, simplified(tuple(difference(i, i + 1) for i in range(len(gaps))))


def _difference(
    q: int, ahead: Team, behind: Team, gap: Fraction, weighting: Weighting
) -> Combination:
    """The one team's average less the other's, times both their sizes."""
    weights = [(a, len(behind)) for a in ahead] + [(b, -len(ahead)) for b in behind]
    return Combination(q, tuple(weights), gap * len(ahead) * len(behind), weighting)


def _simplest(q: int, order: list[int], gaps: list[Fraction]) -> tuple[list[int], list[Fraction]]:
    """One of the orders with the same density, starting from 1, and the means of its differences.

    The centred terms keep their law when the classes are multiplied by a unit, or inverted. They
    keep it too when negated, which reverses the order.
    """
    images = []
    for power, way in product((1, -1), (1, -1)):
        classes = [pow(a, power, q) for a in order[::way]]
        images.append(([a * pow(classes[0], -1, q) % q for a in classes], gaps[::way]))
    return min(images)


def _given(*places: Place | None) -> list[Place]:
    given = [place for place in places if place is not None]
    if not given or any(place is None for place in places[: len(given)]):
        raise InputError("give one to five places, from first to last, with none left out")
    return given


def _margin(margin: Margin) -> tuple[Fraction, str]:
    """The margin, and the words for it in a name."""
    exact = exact_number("the margin", margin)
    if abs(exact) > limits.MAX_MARGIN:
        raise InputError(f"the margin must be at most {limits.MAX_MARGIN} in size")
    return exact, f" by {str(margin).strip()}" if exact else ""
