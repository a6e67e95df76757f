"""Compare one list of ordinates with the true zeros of its character."""

import math
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

import numpy as np

from ..characters import Character
from ..lzeros.refining import cost, refined, zero_within
from ..lzeros.table import ACCURACY
from ..runtime.errors import CheckFailed
from ..runtime.progress import track
from .listings import Ordinate
from .precision import Precision
from .searching import strays
from .truth import nearest, numbers_of_zeros

NEAR = 0.02  # a wrong entry this near a zero is that zero with bad digits
SMALL_ERROR = 100 * ACCURACY  # below this, floating point cannot give the size of an error
REFINING_COST = 4  # of finding a zero's digits, in units of testing one entry


@dataclass(frozen=True)
class Verdict:
    """What `check_zeros` found about one list of zeros.

    The number of true zeros is proven. Their positions are floating point, good to 1e-9, and
    entries are compared with those. An entry with more digits is accepted on a proven sign change
    of Hardy's Z, unless it is counted as `unsettled`. The sizes of errors are not proven.

    Attributes
    ----------
    label : str or None
        The Conrey label of the character that was recognised, or None if the list fits none.
    count : int
        The number of entries.
    missing : list of str
        The true ordinates that the list leaves out, to nine decimals.
    wrong : list of str
        The entries that have no zero within their tolerance, with the file's digits.
    repeated : list of str
        The entries whose zero another entry already stands for.
    span : (float, float) or None
        The range that the list covers. It reaches 0 unless only a window was judged.
    coarsest : float or None
        The widest tolerance that was used.
    unsettled : int
        How many entries are right to 1e-9, but have further digits that were not examined.
    unread : list of str
        Each part of the file whose numbers were given no role.
    problems : list of str
        A message for everything that is amiss.
    roughness : float or None
        The largest error among the wrong entries that are within 0.02 of a zero.
    too_coarse : list of str
        The entries that fit a zero, but so loosely that another zero or an invented number would
        fit as well.
    numbered : (int, int) or None
        For a window, the numbers of its first and last zeros. The lowest zero above the real axis
        is 1, and the first below it is −1.
    strays : dict of str to list of str
        The wrong entries that are zeros of another L-function, under the Conrey label of its
        primitive character, which is "1.1" for ζ. Their digits past 1e-9 are not examined.
    ok : bool
        Whether there are no problems.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from primerace import check_zeros
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "zeta.txt")
    ...     _ = file.write_text("21.022040 25.010858 30.424999")
    ...     (verdict,) = check_zeros(file, window=True)
    >>> verdict.ok, verdict.wrong, verdict.numbered
    (False, ['30.424999'], (2, 4))
    """

    label: str | None
    count: int
    missing: list[str] = field(default_factory=list)
    wrong: list[str] = field(default_factory=list)
    repeated: list[str] = field(default_factory=list)
    span: tuple[float, float] | None = None
    coarsest: float | None = None
    unsettled: int = 0
    unread: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    roughness: float | None = None
    too_coarse: list[str] = field(default_factory=list)
    numbered: tuple[int, int] | None = None
    strays: dict[str, list[str]] = field(default_factory=dict)

    @property
    def ok(self) -> bool:
        return not self.problems


def is_only_too_coarse(verdict: Verdict) -> bool:
    """Nothing is known to be wrong with the list, but its precision cannot confirm it."""
    return bool(verdict.too_coarse) and len(verdict.problems) == 1


def describe_character(other: Character, beside: Character) -> str:
    """How a message about one character names another."""
    if other.modulus == 1:
        return "ζ"
    is_conjugate = not other.is_real and other.primitive == beside.conjugate.primitive
    return f"the conjugate, {other.label}" if is_conjugate else other.label


def judge(
    chi: Character,
    truth: np.ndarray,
    ordinates: list[Ordinate],
    min_tolerance: float,
    seconds: float,
    window: bool,
    candidates: int,
) -> Verdict:
    """`truth` reaches past the list, and down to 0 unless only its `window` is judged.

    `seconds` is the allowance for Arb. `candidates` is the number of characters that the list
    could have passed as.
    """
    ordinates = sorted(ordinates, key=lambda z: z.value)
    values = np.array([z.value for z in ordinates])
    precision = Precision(ordinates, min_tolerance, truth, chi.conductor)
    allowed = precision.allowed

    closest = nearest(truth, values)
    errors = np.abs(truth[closest] - values)
    fitting = errors <= allowed + ACCURACY
    coarse = precision.coarseness(fitting, candidates)
    assigned = _assign(truth, values, allowed + ACCURACY)
    has_a_zero = assigned >= 0
    repeated = fitting & ~has_a_zero & ~coarse.entries

    right = has_a_zero.copy()
    fine = _fine_entries(truth, values, allowed, assigned)
    examined = _affordable(chi, fine, values, allowed, seconds)
    for i in track(examined, "digits"):
        right[i] = zero_within(chi, ordinates[i].text, float(allowed[i]))
    unsettled = len(fine) - len(examined)
    wrong = ~right & ~repeated & ~coarse.entries

    slightly_wrong = np.flatnonzero(wrong & (errors <= SMALL_ERROR))
    to_measure = _affordable(chi, slightly_wrong, values, allowed, seconds / REFINING_COST)
    measured = set()
    for i in track(to_measure, "errors"):
        with suppress(CheckFailed):  # the message then gives a bound
            errors[i] = _exact_error(chi, ordinates[i], truth[closest[i]], allowed[i])
            measured.add(i)

    rough = wrong & (errors < NEAR)
    is_rough_list = 2 * rough.sum() > len(values) and errors[rough].max() > SMALL_ERROR
    suspects = wrong & (errors > SMALL_ERROR) & ~(rough & is_rough_list)
    owners = strays(values, allowed, suspects, chi.modulus)
    is_stray = np.isin(np.arange(len(values)), list(owners))
    by_owner: dict[Character, list[str]] = {}
    for i, owner in sorted(owners.items()):
        by_owner.setdefault(owner, []).append(ordinates[i].text)

    present = np.zeros(len(truth), bool)
    present[assigned[has_a_zero]] = True
    present[closest[rough & ~is_stray]] = True  # so that it is not reported twice
    missing = _missing_zeros(truth, present, window)

    problems = coarse.problems + _describe_a_late_start(values, missing)
    if is_rough_list:
        problems.append(f"the list is rough: its errors reach {errors[rough].max():.1e}")
    if by_owner:
        problems.append(_describe_mixture(chi, by_owner, int(np.sum(right & ~coarse.entries))))
    problems += [f"a zero is missing near {gamma:.4f}" for gamma in missing]
    for i in np.flatnonzero(wrong):
        if is_stray[i]:
            fault = f"a zero of {describe_character(owners[int(i)], chi)}"
        else:
            fault = f"wrong; {_describe_error(errors[i], truth[closest[i]], i in measured)}"
        problems.append(f"line {ordinates[i].line}: {ordinates[i].text} is {fault}")
    for i in np.flatnonzero(repeated):
        problems.append(f"line {ordinates[i].line}: {ordinates[i].text} is repeated")

    def quoted(entries: np.ndarray) -> list[str]:
        return [ordinates[i].text for i in np.flatnonzero(entries)]

    return Verdict(
        chi.label,
        len(ordinates),
        missing=[f"{gamma:.9f}" for gamma in missing],
        wrong=quoted(wrong),
        repeated=quoted(repeated),
        span=_span(values, window),
        coarsest=float(max(allowed.max(), ACCURACY if unsettled else 0)),
        unsettled=unsettled,
        problems=problems,
        roughness=float(errors[rough].max()) if rough.any() else None,
        too_coarse=quoted(coarse.entries),
        numbered=_first_and_last_numbers(chi, truth, present) if window else None,
        strays={owner.label: texts for owner, texts in by_owner.items()},
    )


def _fine_entries(
    truth: np.ndarray, values: np.ndarray, allowed: np.ndarray, assigned: np.ndarray
) -> np.ndarray:
    """Those that fit a zero and have more digits than floating point can judge.

    Entries that already look off go first, and then the lowest, which are the cheapest.
    """
    fine = np.flatnonzero((assigned >= 0) & (allowed < ACCURACY))
    doubtful = np.abs(truth[assigned[fine]] - values[fine]) > allowed[fine] + ACCURACY / 50
    return fine[np.lexsort((np.abs(values[fine]), ~doubtful))]


def _span(values: np.ndarray, window: bool) -> tuple[float, float]:
    """From the least value to the greatest, and on to 0 unless only the window is judged."""
    ends = values if window else np.append(values, 0)
    return float(ends.min(initial=np.inf)), float(ends.max(initial=-np.inf))


def _missing_zeros(truth: np.ndarray, present: np.ndarray, window: bool) -> np.ndarray:
    low, high = _span(truth[present], window)
    return truth[~present & (truth > low) & (truth < high)]


def _first_and_last_numbers(
    chi: Character, truth: np.ndarray, present: np.ndarray
) -> tuple[int, int] | None:
    if not present.any():
        return None
    first, last = np.flatnonzero(present)[[0, -1]]
    return numbers_of_zeros(chi, truth, int(first), int(last))


def _describe_a_late_start(values: np.ndarray, missing: np.ndarray) -> list[str]:
    below = np.sum(np.abs(missing) < np.abs(values).min())
    if below <= 2:
        return []
    return [
        f"the list starts above {below:,} zeros; give --window to judge it between its own ends"
    ]


def _describe_mixture(chi: Character, by_owner: dict[Character, list[str]], right: int) -> str:
    parts = [f"{right:,} right for {describe_character(chi, chi)}"]
    parts += [f"{len(zs):,} of {describe_character(owner, chi)}" for owner, zs in by_owner.items()]
    problem = f"the list mixes the zeros of {len(parts)} L-functions: {'; '.join(parts)}"
    if chi.conjugate.primitive in by_owner:
        problem += ". Were minus signs dropped?"
    return problem


def _affordable(
    chi: Character, entries: np.ndarray, values: np.ndarray, allowed: np.ndarray, seconds: float
) -> np.ndarray:
    """The first of these entries, as many as can be tested in ball arithmetic in the time."""
    costs = [cost(chi, values[i], allowed[i]) for i in entries]
    return entries[np.cumsum(costs) <= seconds]


def _exact_error(chi: Character, z: Ordinate, zero: float, allowed: float) -> float:
    places = 3 + math.ceil(-math.log10(allowed))
    return float(abs(Fraction(Decimal(z.text)) - Fraction(refined(chi, float(zero), places))))


def _describe_error(error: float, zero: float, is_exact: bool) -> str:
    if error > SMALL_ERROR:
        return f"the nearest zero is {zero:.9f}, so it is off by {error:.1e}"
    bound = error if is_exact else error + ACCURACY
    size = f"{bound:.1e}" if is_exact else f"at most {bound:.1e}"
    # The advice is rounded up, with a margin, so that following it is sure to work.
    place = 10.0 ** math.floor(math.log10(bound))
    advice = math.ceil(1.01 * bound / place) * place
    return f"it is off by {size}, which a tolerance of {advice:.0e} would accept"


def _assign(truth: np.ndarray, values: np.ndarray, allowed: np.ndarray) -> np.ndarray:
    """For each entry a zero of its own within its tolerance, or −1.

    Coarse entries can fit several zeros. Those that lose their nearest one take another.
    """
    assigned = nearest(truth, values)
    distance = np.abs(truth[assigned] - values)
    fits = distance <= allowed
    order = np.flatnonzero(fits)[np.argsort(allowed[fits], kind="stable")]
    first_for_each_zero = order[np.unique(assigned[order], return_index=True)[1]]
    result, taken = np.full(len(values), -1), np.zeros(len(truth), bool)
    result[first_for_each_zero], taken[assigned[first_for_each_zero]] = (
        assigned[first_for_each_zero],
        True,
    )
    for i in np.flatnonzero(fits & (result < 0)):
        low, high = np.searchsorted(truth, [values[i] - allowed[i], values[i] + allowed[i]])
        if free := [k for k in range(low, high) if not taken[k]]:
            result[i] = min(free, key=lambda k: abs(truth[k] - values[i]))
            taken[result[i]] = True
    return result
