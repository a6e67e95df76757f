"""What may be asked, and the checks that refuse anything else before work starts.

docs/limits.md explains these numbers.
"""

import math
import numbers
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import islice, permutations

import numpy as np

from ..runtime.errors import InputError
from ..weightings import INTEGRATED, RAW, Weighting
from .numerals import brief, built_in, exact_number, parse_span, parse_team, parse_weights
from .points import Point, read_point

Place = int | str | Iterable[int]  # a class, or a team such as (3, 5) or "3+5"
Team = tuple[int, ...]
Weights = int | str | Mapping[int, int | float | Fraction | str]  # 2, "2:5,1:-6" or {2: 5, 1: -6}

COUNTINGS = {"pi": "π", "theta": "θ", "psi": "ψ"}

MAX_MODULUS = 100_000
MAX_DIGITS = 200
MAX_DENSITY_WORK = 10**9  # results × φ(q) × digits²
MAX_EXTREMES_DIGITS = {2: MAX_DIGITS, 4: 11, 6: 10, 8: 10, 10: 9, 12: 4}  # by φ(q)
# By φ(q): when the trailer is minus the leader, and when it is not.
MAX_INTEGRATED_EXTREMES_DIGITS = {2: (30, 30), 4: (7, 7), 6: (6, 6), 8: (5, 4), 10: (4, 3)}
# By φ(q), for a leader with any trailer: raw, and integrated.
MAX_LEADER_DIGITS = {2: (200, 30), 4: (10, 7), 6: (9, 6), 8: (8, 5), 10: (7, 3), 12: (3, 0)}
MAX_CLOCK_DIGITS = {4: (8, 6), 6: (8, 6), 8: (6, 4), 10: (6, 4)}  # by φ(q): raw, and integrated
MAX_HAND_MODULUS = 1_000
MAX_RACE_DIGITS = {4: 20, 5: 12}  # by the number of places
MAX_INTEGRATED_MODULUS = 1_000
MAX_INTEGRATED_DIGITS = {2: 30, 3: 12, 4: 12, 5: 8}  # by the number of places
MAX_NONRESIDUE_MODULUS = 2 * 10**8
MAX_NONRESIDUE_DIGITS = 20  # past MAX_MODULUS
MAX_MARGIN = 100
MAX_WEIGHT = 10**9  # as a whole number, once the weights have no common factor
MAX_WEIGHT_TERM = 10**40  # the numerator or the denominator of a weight
MAX_WEIGHTS_WORK = 10**7  # weights × φ(q)
MAX_EXACT_TAIL_MODULUS = 200  # past it, showing that a far tail is empty would take minutes
MAX_POINTS = 10_000  # of a distribution function
MAX_LAG = 15
MIN_SELF_LAG = 0.01  # between a class and itself, unless the lag is 0
MAX_LAG_MODULUS = 200
MAX_LAG_DIGITS = 9
MAX_ZERO_MODULUS = 10_000
MAX_HEIGHT = 10**6
MAX_ZERO_WORK = 10**7  # modulus × height
MAX_ENCLOSING_WORK = 10**12  # characters × modulus × height × range of heights × digits
MAX_X = 10**12  # for a sieve that adds up logarithms
MAX_CROSSINGS_X = 10**13  # for a race from 1; a window may hold as many integers
MAX_COUNT_X = 10**15
MAX_COUNT_TABLE = 2 * 10**8  # φ(q) × √x
MAX_HISTORY_MODULUS = 200
MAX_HISTORY_X = 10**14
MAX_STANDINGS_MODULUS = 200
MAX_FAR_POWER = 9999  # of ten, for an x of the explicit formula
MAX_FORMULA_WORK = 10**11  # the sum of the conductors × height²
MAX_SAMPLE_MODULUS = 1_000
MAX_SAMPLES = 10**10
MAX_SAMPLE_WORK = 10**11  # samples × φ(q)
MAX_PATH_WORK = 10**9  # steps × φ(q) along the explicit formula
MAX_SURVEY_MODULUS = 2_000
MAX_WORKERS = 256
MAX_FILE_BYTES = 100 * 10**6


def integer(name: str, value: object) -> int:
    value = built_in(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise InputError(f"{name} must be a whole number, not {brief(value)}")
    return int(value)


def integer_in(name: str, value: object, least: int, most: int) -> int:
    number = integer(name, value)
    if not least <= number <= most:
        raise InputError(f"{name} must be between {least:,} and {most:,}, not {brief(number)}")
    return number


def positive(name: str, value: object, most: float) -> float:
    value = built_in(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"{name} must be a number, not {brief(value)}")
    if value <= 0 or not value <= most or float(value) == 0:
        raise InputError(f"{name} must be above 0 and at most {most:,}, not {brief(value)}")
    return float(value)


def one_of(name: str, value: object, choices: Sequence[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {brief(value)}")
    return value


def counting(value: object) -> str:
    """The name "pi", "theta" or "psi", from that name or its Greek letter, in either case."""
    names = {letter: name for name, letter in COUNTINGS.items()} | {"ϑ": "theta"}
    spelt = value.strip().lower() if isinstance(value, str) else ""
    if spelt not in names and spelt not in COUNTINGS:
        raise InputError(f"counting must be one of {', '.join(COUNTINGS)}, not {brief(value)}")
    return names.get(spelt, spelt)


def modulus(value: object, most: int = MAX_MODULUS) -> int:
    return integer_in("the modulus", value, 3, most)


def weighting(integrated: object) -> Weighting:
    return INTEGRATED if flag("integrated", integrated) else RAW


def workers(value: object) -> int | None:
    return None if value is None else integer_in("workers", value, 1, MAX_WORKERS)


def race_modulus(value: object, weighting: Weighting) -> int:
    if weighting is RAW:
        return modulus(value)
    return integer_in("the modulus of an integrated race", value, 3, MAX_INTEGRATED_MODULUS)


def nonresidue_modulus(value: object, weighting: Weighting) -> int:
    if weighting is INTEGRATED:
        return race_modulus(value, weighting)
    return integer_in("the modulus, for the nonresidues,", value, 3, MAX_NONRESIDUE_MODULUS)


def nonresidue_digits(q: int, value: object) -> int:
    if q <= MAX_MODULUS:
        return digits(value)
    return integer_in(f"digits, past the modulus {MAX_MODULUS:,},", value, 1, MAX_NONRESIDUE_DIGITS)


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{name} must be True or False, not {brief(value)}")
    return value


def race_digits(value: int | None, places: int, weighting: Weighting) -> int:
    """The default is 12, or 6 where 12 are not allowed."""
    if value is not None:
        return value
    return 6 if weighting is INTEGRATED and MAX_INTEGRATED_DIGITS[places] < 12 else 12


def integrated_digits(places: int, digits: int) -> None:
    """Two signs count as three places."""
    integer_in("digits, for this integrated race,", digits, 1, MAX_INTEGRATED_DIGITS[places])


def zero_modulus(value: object) -> int:
    """For lists of zeros the modulus 1 is allowed too, and stands for ζ."""
    if integer("the modulus", value) == 1:
        return 1
    return integer_in("the modulus, unless it is 1 for ζ,", value, 3, MAX_ZERO_MODULUS)


def digits(value: object) -> int:
    return integer_in("digits", value, 1, MAX_DIGITS)


def density_work(forms: Sequence[int], distinct: int, classes: int, digits: int) -> None:
    """Check events with so many forms each, of which some may be equal."""
    places = max(forms, default=0) + 1
    if places not in MAX_RACE_DIGITS:
        return work("results × φ(q) × digits²", len(forms) * classes * digits**2, MAX_DENSITY_WORK)
    integer_in(f"digits, with {places} places,", digits, 1, MAX_RACE_DIGITS[places])
    amount = distinct * classes * digits**places
    work(f"distinct orders × φ(q) × digits^{places}", amount, MAX_DENSITY_WORK)


def extremes_classes(
    q: int,
    classes: int,
    weighting: Weighting,
    what: str = "the leader and trailer",
    option: str = "",
) -> None:
    most = max(MAX_EXTREMES_DIGITS if weighting is RAW else MAX_INTEGRATED_EXTREMES_DIGITS)
    if classes > most:
        sampler = f"`primerace leaders {q}{option}{weighting.option}`"
        raise InputError(
            f"modulus {q} has {classes} classes, and {what} can be proven for at most {most}"
            + f"; {sampler} estimates them by sampling" * (q <= MAX_SAMPLE_MODULUS)
        )


def extremes_digits(classes: int, value: object, weighting: Weighting, only_mirrors: bool) -> int:
    """The default is 4; or 2 where 4 are not allowed, since there the third can take hours."""
    if weighting is RAW:
        name, most = f"digits, with {classes} classes,", MAX_EXTREMES_DIGITS[classes]
    else:
        name = f"digits, in the integrated race of {classes} classes"
        name += "," if only_mirrors else " with a trailer other than minus the leader,"
        most = MAX_INTEGRATED_EXTREMES_DIGITS[classes][0 if only_mirrors else 1]
    if value is None:
        return 4 if most >= 4 else 2
    return integer_in(name, value, 1, most)


def leader_digits(q: int, classes: int, value: object, weighting: Weighting) -> int:
    """For a leader with any trailer. The default is 4, or 2 where 4 are not allowed."""
    extremes_classes(q, classes, weighting, "how often a class leads", " --counting pi")
    most = MAX_LEADER_DIGITS[classes][weighting is INTEGRATED]
    if value is None:
        return 4 if most >= 4 else 2
    name = f"digits, for the leader of {classes} {weighting.mark('integrated ')}classes,"
    return integer_in(name, value, 1, most)


def clock_digits(q: int, classes: int, value: object, weighting: Weighting) -> int:
    """The default is 4, or 2 in the integrated race."""
    if classes > max(MAX_CLOCK_DIGITS):
        sampler = f"`primerace clock {q}{weighting.option} --samples 1e6`"
        advice = f"; if it has a clock, {sampler} estimates that, and --at X says what it names"
        raise InputError(
            f"modulus {q} has {classes} classes, and how often the clock is right can be proven "
            f"for at most {max(MAX_CLOCK_DIGITS)}" + advice * (q <= MAX_HAND_MODULUS)
        )
    # Two classes pass here, and are refused for their real character.
    raw, integrated = MAX_CLOCK_DIGITS[max(classes, 4)]
    usual, most = (4, raw) if weighting is RAW else (2, integrated)
    value = usual if value is None else value
    return integer_in(f"digits, for this clock of {classes} classes,", value, 1, most)


def lagged(q: int, size: float, value: object, nearly_equal: bool) -> int:
    """Check a question with a lag of this size, and return its digits."""
    integer_in("the modulus, with a lag,", q, 3, MAX_LAG_MODULUS)
    if nearly_equal and size < MIN_SELF_LAG:
        raise InputError(
            "between a class and itself, or the two classes of the moduli 3, 4 and 6, "
            f"the lag must be 0 or at least {MIN_SELF_LAG} in size"
        )
    return integer_in("digits, with a lag,", value, 1, MAX_LAG_DIGITS)


def largest_count(classes: int) -> int:
    return max(MAX_X, min(MAX_COUNT_X, (MAX_COUNT_TABLE // classes) ** 2))


def end_point(name: str, value: object, most: int) -> int:
    """The whole part of a positive number, which may be text such as "10^10" or "e^23"."""
    number = read_point(name, value).rounded_down() if isinstance(value, str) else built_in(value)
    rounded = positive(name, number, most)
    return math.floor(number if isinstance(number, Fraction) else rounded)


def window(q: int, classes: int, start: object, end: object) -> tuple[int, int]:
    """The first and the last whole number of a race among real primes."""
    point, most = read_point("the start", start), largest_count(classes)
    if (below := point.rounded_down()) < 1:
        raise InputError(f"the start must be at least 1, not {brief(start)}")
    if (first := int(below) + 1 if point.exponent else math.ceil(below)) > most:
        raise InputError(
            f"the start must be at most {most:,}, which is as far as the primes mod {q} can be "
            f"counted, not {brief(start)}"
        )
    name = (
        "the end" if first == 1 else f"the end, in a window of up to {MAX_CROSSINGS_X:,} numbers,"
    )
    if (last := end_point(name, end, first - 1 + MAX_CROSSINGS_X)) < 1:
        raise InputError("the end must be at least 1")
    if first > last:
        raise InputError(f"the start must not be past the end, but {first:,} is past {last:,}")
    return first, last


def far_point(name: str, point: Point, least: int) -> Fraction:
    """An x of the explicit formula, or its whole part if it is irrational."""
    if not least <= (x := point.rounded_down()) <= 10**MAX_FAR_POWER:
        raise InputError(f"{name} must be from {least} to 1e{MAX_FAR_POWER}")
    return x


def formula_height(conductors: Sequence[int], value: object) -> float:
    top = height(max(conductors), value)
    work("the sum of the conductors × height²", sum(conductors) * top**2, MAX_FORMULA_WORK)
    return top


def height(q: int, value: object) -> float:
    top = positive("the height", value, MAX_HEIGHT)
    work("modulus × height", q * top, MAX_ZERO_WORK)
    return top


def exact_height(q: int, value: object) -> Fraction:
    """The same, but a fraction is not rounded to a double."""
    rounded, given = height(q, value), built_in(value)
    return given if isinstance(given, Fraction) else Fraction(rounded)


def starting_height(q: int, value: object) -> Fraction:
    """That of a list of zeros, which may be 0."""
    given = built_in(value)
    if isinstance(given, numbers.Real) and not isinstance(given, bool) and given <= 0:
        if given < 0:
            raise InputError(
                f"a list must start at the height 0 or above, not {brief(given)}; the zeros below "
                "the real axis mirror those of the conjugate character"
            )
        return Fraction(0)
    return exact_height(q, given)


def greatest_height(q: int) -> int:
    return min(MAX_HEIGHT, MAX_ZERO_WORK // q)


def zero_numbers(value: object) -> range:
    """One number of a zero, a pair of them, or text such as "9999" or "100-110"."""
    if isinstance(value, str):
        value = parse_span("the number of a zero", value)
    ends = value if isinstance(value, tuple | list) and len(value) == 2 else (value, value)
    first, last = (integer("the number of a zero", end) for end in ends)
    if first < 1:
        raise InputError(f"zeros are numbered from 1, not from {brief(first)}")
    if last < first:
        raise InputError(f"give the lower number first: {brief(first)} is above {brief(last)}")
    return range(first, last + 1)


def enclosing_work(characters: int, q: int, low: float, high: float, digits: int) -> None:
    amount = characters * q * high * (high - low) * digits
    work("characters × modulus × height × range of heights × digits", amount, MAX_ENCLOSING_WORK)


def work(formula: str, amount: float, most: int) -> None:
    if amount > most:
        raise InputError(f"too large: {formula} is {amount:,.0f}, and the limit is {most:,}")


def residues(q: int, *values: object) -> tuple[int, ...]:
    """Reduce residues mod q; they must be units, and pairwise different."""
    seen: dict[int, int] = {}
    for value in values:
        given = integer("a residue", value)
        if (common := math.gcd(given, q)) > 1:
            raise InputError(
                f"residue {brief(given)} is not a unit mod {q}: they share the factor {common}"
            )
        if given % q in seen:
            raise InputError(
                f"residues {brief(seen[given % q])} and {brief(given)} are equal mod {q}; "
                "they must be distinct"
            )
        seen[given % q] = given
    return tuple(seen)


def teams(q: int, places: Sequence[Place]) -> list[Team]:
    """Reduce teams mod q; no class may appear twice."""
    members = list(map(_members, places))
    if not all(members):
        raise InputError("a team needs at least one class")
    reduced = [residues(q, *team) for team in members]
    if all(len(team) == 1 for team in reduced):
        residues(q, *(a for (a,) in members))
    for (i, first), (j, second) in permutations(enumerate(reduced, 1), 2):
        if shared := set(first) & set(second):
            raise InputError(
                f"teams must not overlap, but places {i} and {j} both have {min(shared)} mod {q}"
            )
    return reduced


def weights(q: int, given: object) -> dict[int, Fraction]:
    """By class mod q, each weight that is not 0. Those of a repeated class are added."""
    terms: Iterable[tuple[object, object]]
    if isinstance(given, str):
        terms = parse_weights(given)
    elif isinstance(given, Mapping):
        terms = given.items()
    elif isinstance(given, Iterable):
        raise InputError(
            "the weights are a class, a mapping such as {2: 5, 1: -6} or text such as "
            f"'2:5,1:-6', not {brief(given)}"
        )
    else:
        terms = [(given, 1)]
    total: dict[int, Fraction] = {}
    for residue, weight in terms:
        (a,) = residues(q, residue)
        total[a] = total.get(a, 0) + exact_number(f"the weight of {a}", weight)
        if max(abs(total[a].numerator), total[a].denominator) > MAX_WEIGHT_TERM:
            raise InputError(
                f"the weight of {a} must be a ratio of whole numbers up to {MAX_WEIGHT_TERM:.0e}"
            )
    return {a: weight for a, weight in total.items() if weight}


def whole_weights(values: Sequence[int], classes: int) -> None:
    if max(map(abs, values)) > MAX_WEIGHT:
        raise InputError(
            f"the weights must be in the ratios of whole numbers up to {MAX_WEIGHT:,}; write a "
            "weight such as 1/3 as that text or as a Fraction, and not as a long decimal"
        )
    work("weights × φ(q)", len(values) * classes, MAX_WEIGHTS_WORK)


def many_points(given: object) -> list[object] | None:
    """The points of a distribution function as a list; or None, if this is one point."""
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        return None
    if isinstance(given, np.ndarray) and given.ndim != 1:
        raise InputError(f"an array of points must have one dimension, not {given.ndim}")
    points = list(islice(given, MAX_POINTS + 1))
    if len(points) > MAX_POINTS:
        raise InputError(f"give at most {MAX_POINTS:,} points at a time")
    return points


def real_array(name: str, given: object) -> np.ndarray:
    """Finite doubles in the shape that was given, from any kind of real number or its text."""
    try:
        array = np.asarray(given)
        if array.dtype.kind not in "iuf":
            doubles = [float(exact_number(name, each)) for each in array.ravel().tolist()]
            array = np.reshape(doubles, array.shape)
        if np.isfinite(array).all():
            return array.astype(float)
    except InputError:
        raise
    except (ValueError, OverflowError):  # rows of different lengths, or too large for a double
        pass
    raise InputError(
        f"{name} must be a finite double, in an array of one shape: not {brief(given)}"
    )


def _members(place: Place) -> Sequence[object]:
    if isinstance(place, str):
        return parse_team(place)
    if isinstance(place, Mapping):
        raise InputError(
            f"a team is a list of classes, such as (2, 6), and takes no weights: not {brief(place)}"
        )
    if isinstance(place, bytes | bytearray):  # these would be read as character codes
        raise InputError(f"a team is a list of classes, or text such as '2+6', not {brief(place)}")
    return list(place) if isinstance(place, Iterable) else [place]
