"""The signs of two error terms, put to the engine as two linear forms, or taken at a lag."""

from collections.abc import Sequence
from fractions import Fraction

from ..characters import totient, units
from ..inputs import limits
from ..runtime.errors import InputError
from ..runtime.progress import track
from ..weightings import RAW, Weighting
from .forms import Combination
from .lagged.certifying import certify as certify_lagged
from .lagged.lag import read_lag
from .questions import BySymmetry, Question, answer
from .result import Density

SIGNS = ("++", "+-", "-+", "--")


def density(
    q: int,
    a: int,
    b: int = 1,
    *,
    signs: str = "++",
    digits: int | None = None,
    lag: float | Fraction | str | None = None,
    integrated: bool = False,
) -> Density:
    """The logarithmic density of the x at which two error terms of ψ have the given signs.

    The error term of the class a is (φ(q)·ψ(x; q, a) − ψ(x))/√x. Each is positive half of the
    time, so two independent ones would give 1/4.

    The result is proven under GRH and LI: every truncation and every rounding is inside the
    interval.

    Parameters
    ----------
    q : int
        The modulus.
    a, b : int
        The two classes. They may be equal only with a lag.
    signs : {"++", "+-", "-+", "--"}
        Those of the two error terms.
    digits : int, optional
        The interval is at most 10^−digits wide. The default is 12, or 6 with a lag.
    lag : number or str, optional
        With a lag H, the class `a` is taken at x·e^H and the other at x. It may be negative, and
        is taken exactly as written: 0.5, "-1" or "log2". The first lag for a modulus encloses its
        low zeros, and later ones find them in the cache.
    integrated : bool
        Ask about the integrated race, in which each count is replaced by its integral from 0 to x.
        It takes no lag.

    Returns
    -------
    Density

    Examples
    --------
    >>> density(11, 10, digits=20)
    δ++(11; 10, 1) = 0.18561177339808633749 ± 1e-20
    >>> density(4, -1, signs="+-")
    δ+-(4; 3, 1) = 1/2 exactly
    >>> density(11, 8, lag=0.5, digits=4)
    δ++(11; 8, 1; lag 0.5) = 0.2913 ± 1e-4
    """
    weighting = limits.weighting(integrated)
    return _quadrants(limits.race_modulus(q, weighting), [a], b, signs, digits, lag, weighting)[0]


def densities(
    q: int,
    *,
    signs: str = "++",
    digits: int | None = None,
    lag: float | Fraction | str | None = None,
    integrated: bool = False,
) -> dict[int, Density]:
    """`density` of every class a against the class 1, proven under GRH and LI.

    Only the ratio of two classes matters, so these logarithmic densities cover every pair. The work
    that they share is done once.

    Parameters
    ----------
    q : int
        The modulus.
    signs : {"++", "+-", "-+", "--"}
        Those of the error terms of a and of 1.
    digits : int, optional
        Each interval is at most 10^−digits wide. The default is 12, or 6 with a lag.
    lag : number or str, optional
        Take the class a at x·e^lag, and the class 1 at x.
    integrated : bool
        Ask about the integrated race, in which each count is replaced by its integral from 0 to x.

    Returns
    -------
    dict
        A `Density` for each unit a other than 1; with a lag, for 1 too.

    Examples
    --------
    >>> densities(5, digits=6)[4]
    δ++(5; 4, 1) = 0.175751 ± 1e-6
    """
    weighting = limits.weighting(integrated)
    q = limits.race_modulus(q, weighting)
    residues = units(q)[lag is None :]
    results = _quadrants(q, residues, 1, signs, digits, lag, weighting)
    return dict(zip(residues, results, strict=True))


def _quadrants(
    q: int,
    residues: Sequence[int],
    b: int,
    signs: str,
    digits: int | None,
    lag: object,
    weighting: Weighting,
) -> list[Density]:
    if weighting is not RAW and lag is not None:
        raise InputError("a lag is proven only for the raw race, not for the integrated one")
    if digits is None:
        digits = 12 if lag is None else 6
    if lag is None:
        # `answer` would refuse this too, but only after seconds spent on posing the questions.
        limits.density_work([2] * len(residues), len(residues), totient(q), limits.digits(digits))
        return answer(q, [quadrant_question(q, a, b, signs, weighting) for a in residues], digits)
    shift, same = read_lag(lag), limits.one_of("signs", signs, SIGNS) in ("++", "--")
    (b,) = limits.residues(q, b)
    reduced = [limits.residues(q, a)[0] for a in residues]
    names = {a: f"δ{signs}({q}; {a}, {b}; lag {shift.text})" for a in reduced}
    if not shift:
        itself = BySymmetry(Fraction(1 if same else 0, 2))
        tasks = [itself if a == b else quadrant_question(q, a, b, signs)[1] for a in names]
        return answer(q, list(zip(names.values(), tasks, strict=True)), digits)
    digits = limits.lagged(q, abs(shift), digits, b in names or totient(q) == 2)
    results = []
    for a, name in track(names.items(), "densities"):
        later, earlier = (b, a) if shift.is_negative else (a, b)
        ratio = later * pow(earlier, -1, q) % q
        event = q, ratio, shift, same
        results.append(certify_lagged(*event, digits).density(name, digits, event))
    return results


def quadrant_question(q: int, a: int, b: int, signs: str, weighting: Weighting = RAW) -> Question:
    a, b = limits.residues(q, a, b)
    same = limits.one_of("signs", signs, SIGNS) in ("++", "--")
    name = f"δ{signs}({q}; {a}, {b}{weighting.mark('; integrated')})"
    if q in (3, 4, 6):  # two classes, whose error terms are opposite
        return name, BySymmetry(Fraction(0 if same else 1, 2))
    # The joint law of E(a) and E(b) depends only on their ratio, up to its inverse.
    ratio = min(a * pow(b, -1, q) % q, b * pow(a, -1, q) % q)
    weights = (1, 1), (ratio, 1 if same else -1)
    return name, tuple(Combination(q, (weight,), 0, weighting) for weight in weights)
