"""Check other people's lists of zeros, and load them for the notebooks.

Labels differ between programs, so the character is recognised from the ordinates themselves.
"""

import math
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..characters import Character, characters
from ..characters import character as parse_label
from ..inputs import limits
from ..lzeros.store import zeros
from ..lzeros.table import Zeros
from ..runtime.errors import CheckFailed, InputError
from .judging import Verdict, describe_character, is_only_too_coarse, judge
from .listings import Contents, Listing
from .precision import tolerances
from .reading import read_file
from .recognising import ROUGHNESS, recognise, search
from .truth import all_zeros, zeros_near

File = str | os.PathLike[str]

ARB_SECONDS = 10  # for each file, unless every digit is asked for
LOAD_TOLERANCE = 1e-6


def check_zeros(
    file: File,
    *,
    modulus: int | None = None,
    character: Character | str | None = None,
    tolerance: float | None = None,
    all_digits: bool = False,
    window: bool = False,
) -> list[Verdict]:
    """Judge each list of zeros in a file.

    A list is correct if each entry is within its tolerance of its own ordinate γ of a zero
    1/2 + iγ of L(s, χ), and no zero is left out between 0 and the list's ends. The tolerance is
    one unit of the entry's last digit, or the radius of its ball. It must be narrow enough to tell
    one zero from the next. The character χ is recognised from the ordinates: among those of the
    stated modulus, and else by a search of the primitive characters of conductor up to 100, which
    takes only a fit that chance cannot explain. The same search names the entries that are zeros
    of another L-function.

    The number of true zeros is proven, in ball arithmetic and without GRH. Their positions are
    floating point, good to 1e-9, and so is the comparison down to that size. An entry with more
    digits is proven by a sign change of Hardy's Z in ball arithmetic, as far as time allows.

    Parameters
    ----------
    file : str or path
        Text, CSV, JSON or .npy, perhaps gzipped; docs/zero-files.md has the layouts.
    modulus : int, optional
        The modulus that each list should have; 1 stands for ζ. If the file names none, it is needed
        for a conductor above 100, and for a list that is too coarse or too high for the search.
    character : Character or str, optional
        The character that each list should belong to, or its Conrey label. Not with `modulus`.
    tolerance : float, optional
        Accept any error below this, whatever digits an entry has. Above 0 and at most 1.
    all_digits : bool, default False
        Examine every digit. Otherwise those beyond 1e-9 get about ten seconds a file.
    window : bool, default False
        Seek missing zeros only between a list's own ends, and say which zeros it holds.

    Returns
    -------
    list of Verdict
        One for each list. A faulty list raises nothing; its verdict is not `ok`.

    Raises
    ------
    InputError
        If an argument is out of range, the file cannot be read or is ambiguous, a list is too
        high to check, or the modulus or the character cannot be told.
    CheckFailed
        If the true zeros cannot be counted, or fewer or more are found than the count.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "zeta.txt")
    ...     _ = file.write_text("14.134725 21.022040 30.424876")
    ...     (verdict,) = check_zeros(file)
    >>> verdict.label, verdict.ok, verdict.problems
    ('1.1', False, ['a zero is missing near 25.0109'])
    """
    if modulus is not None and character is not None:
        raise InputError("give the modulus or the character, not both")
    if modulus is not None:
        modulus = limits.zero_modulus(modulus)
    if tolerance is not None:
        tolerance = limits.positive("the tolerance", tolerance, 1)
    claimed = character if isinstance(character, Character | None) else parse_label(character)
    seconds = math.inf if all_digits else ARB_SECONDS
    with _with_file_name_in_errors(file):
        contents = _resolve_doubtful_lists(read_file(Path(file)), modulus, claimed)
        verdicts = _verdicts(contents.listings, modulus, claimed, tolerance or 0, seconds, window)
        return [replace(verdict, unread=contents.unread) for verdict in verdicts]


def load_zeros(files: File | Iterable[File], modulus: int, height: float | None = None) -> Zeros:
    """Load the zeros of every nonprincipal character of a modulus from the user's files.

    The result holds the files' own numbers for the ordinates 0 < γ < height. Negative ordinates
    count for the conjugate character. Lists that a file marks as another modulus's are passed over.

    The length of each list is proven: it equals a count of the zeros in ball arithmetic. Each
    ordinate is compared in floating point with the project's own, and must be right to 1e-6.

    Parameters
    ----------
    files : str, path, or iterable of them
        In any layout that `check_zeros` reads. Between them they must hold every character.
    modulus : int
        The modulus q, at least 3.
    height : float, optional
        By default, the greatest that every list reaches.

    Returns
    -------
    Zeros
        The ordinates of each character, ascending, as doubles.

    Raises
    ------
    InputError
        If an argument is out of range, a file cannot be read, a character has no list, or a list
        stops short of the height or is too coarse.
    CheckFailed
        If a list has a missing, wrong or repeated zero, or is not of the modulus, or of the
        character that it names.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from primerace import zeros
    >>> lists = zeros(11, 12).ordinates.items()
    >>> rows = [f"{chi.label},{gamma:.7f}" for chi, gammas in lists for gamma in gammas]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "zeros.csv")
    ...     _ = file.write_text("\\n".join(["character,gamma", *rows]))
    ...     loaded = load_zeros(file, 11, height=6)
    >>> loaded["11.7"].tolist()
    [1.2311882, 4.9627152]
    """
    q = limits.modulus(modulus, limits.MAX_ZERO_MODULUS)
    parts: dict[Character, list[np.ndarray]] = {chi: [np.zeros(0)] for chi in characters(q)}
    for file in [files] if isinstance(files, str) or not isinstance(files, Iterable) else files:
        with _with_file_name_in_errors(file):
            listings = _resolve_doubtful_lists(read_file(Path(file)), q, None).listings
            listings = [each for each in listings if q % (each.modulus or q) == 0]
            verdicts = _verdicts(listings, q, None, LOAD_TOLERANCE, 0, window=False)
            for listing, verdict in zip(listings, verdicts, strict=True):
                if is_only_too_coarse(verdict):
                    raise InputError(verdict.problems[0])
                if not verdict.ok or verdict.label is None:
                    raise CheckFailed(verdict.problems[0])
                if (chi := parse_label(verdict.label)) in parts:
                    values = np.sort([z.value for z in listing.ordinates])
                    parts[chi].append(values[values > 0])
                    parts[chi.conjugate].append(-values[values < 0][::-1])
    lists = {chi: max(found, key=len) for chi, found in parts.items()}
    if absent := [chi.label for chi, gammas in lists.items() if not len(gammas)]:
        raise InputError(f"the files hold no zeros of {', '.join(absent)}")
    reach = min(gammas[-1] for gammas in lists.values())
    top = float(reach) + 2 * LOAD_TOLERANCE if height is None else limits.height(q, height)
    proven = zeros(q, top if height is None else height)
    for chi, true in proven.ordinates.items():
        if len(lists[chi]) < len(true):
            raise InputError(
                f"the files reach height {lists[chi][-1]:.2f} for {chi.label}, "
                f"short of height {top:g}"
            )
        lists[chi] = lists[chi][: len(true)]
        if not np.allclose(lists[chi], true, rtol=0, atol=1.01 * LOAD_TOLERANCE):
            raise InputError(
                f"the zeros of {chi.label} have too few digits; six decimals are needed"
            )
    return Zeros(q, proven.height, lists)


def _resolve_doubtful_lists(
    contents: Contents, modulus: int | None, claimed: Character | None
) -> Contents:
    """Let the zeros decide on the numbers that the file leaves in doubt."""
    main = next(each for each in contents.listings if each.certainty != "unlikely")
    q = _modulus(main, modulus, claimed)
    named = _moduli_in_file(contents.listings)

    def holds_zeros(listing: Listing) -> bool:
        """An unlikely list is searched only in a file that needs a search anyway."""
        if listing.certainty == "unlikely" and _is_nearly_constant(listing):
            return False
        if listing.certainty == "certain" or _could_be_zeros(listing, q or 1):
            return True
        is_worth_a_search = listing.certainty == "likely" or not (q or _could_be_zeros(main, 1))
        return is_worth_a_search and search(listing, named).found is not None

    resolved = Contents(unread=list(contents.unread))
    for listing in contents.listings:
        if holds_zeros(listing):
            is_beside_main = listing.certainty == "unlikely" and not _modulus_in_file(listing)
            resolved.listings.append(replace(listing, modulus=q) if is_beside_main else listing)
        elif listing.certainty == "unlikely":
            resolved.unread.append(listing.name)
        else:
            z = listing.ordinates[0]
            raise InputError(
                f"line {z.line}: cannot tell which columns hold ordinates, as {listing.name} "
                f"({z.text[:40]}, …) fits no character; head the right ones 'gamma'"
            )
    return resolved


def _is_nearly_constant(listing: Listing) -> bool:
    """As residuals are. Every one of them would fit a zero that is near the real axis."""
    values = [z.value for z in listing.ordinates]
    return len(values) > 1 and max(values) - min(values) < ROUGHNESS[-1]


def _could_be_zeros(listing: Listing, q: int) -> bool:
    """Coarse numbers fit a zero by chance, so an unlikely list needs three decimals."""
    finest = 1e-3 if listing.certainty == "unlikely" else 1
    reach = min(limits.MAX_HEIGHT, limits.MAX_ZERO_WORK / q)
    usable = [z for z in listing.ordinates if z.unit <= finest and abs(z.value) < reach]
    return bool(usable and recognise(replace(listing, ordinates=usable), q, None))


def _claims(listing: Listing, claimed: Character | None) -> list[Character]:
    return [chi for chi in (claimed, listing.label and parse_label(listing.label)) if chi]


def _modulus(listing: Listing, modulus: int | None, claimed: Character | None) -> int | None:
    q = modulus or next((chi.modulus for chi in _claims(listing, claimed)), listing.modulus)
    return q and limits.zero_modulus(q)


def _modulus_in_file(listing: Listing) -> int | None:
    return parse_label(listing.label).modulus if listing.label else listing.modulus


def _moduli_in_file(listings: list[Listing]) -> set[int]:
    """Those whose zeros could be computed."""
    moduli = filter(None, map(_modulus_in_file, listings))
    return {q for q in moduli if q <= limits.MAX_ZERO_MODULUS}


@contextmanager
def _with_file_name_in_errors(file: File) -> Iterator[None]:
    """Put the file's name in front of any complaint about it."""
    if not isinstance(file, str | os.PathLike):
        raise InputError(f"a file must be given by its path, not {file!r}")
    try:
        yield
    except (InputError, CheckFailed) as problem:
        raise type(problem)(f"{Path(file).name}: {problem}") from None


def _verdicts(
    listings: list[Listing],
    q: int | None,
    claimed: Character | None,
    min_tolerance: float,
    seconds: float,
    window: bool,
) -> Iterator[Verdict]:
    top = max((abs(z.value) for listing in listings for z in listing.ordinates), default=0)
    shared_top = top if len(listings) > 1 else 0  # several lists share one set of true zeros
    named = _moduli_in_file(listings)
    for listing in listings:
        relaxed = replace(listing, tolerance=max(min_tolerance, listing.tolerance))
        yield _verdict(relaxed, q, claimed, named, shared_top, seconds / len(listings), window)


def _verdict(
    listing: Listing,
    modulus: int | None,
    claimed: Character | None,
    named: set[int],
    shared_top: float,
    seconds: float,
    window: bool,
) -> Verdict:
    """`named` holds the moduli that the file gives for any of its lists."""
    claims, stated = _claims(listing, claimed), _modulus(listing, modulus, claimed)
    q = stated or 1  # most lists that name nothing are of ζ, and so need no search
    top = _top(listing, q)
    fits = recognise(listing, q, claims[0] if claims else None)
    candidates = 1 if claims or q == 1 else 1 + len(characters(q))
    if len(fits) != 1:  # a tie may be a mixture, half and half
        found, failure = search(listing, named | {stated} if stated else named)
        if found:
            fits = [next((chi for chi in fits if chi.primitive == found), found)]
            q, candidates = fits[0].modulus, 1  # the search has counted its own candidates
            top = _top(listing, q)
        elif not fits and not stated:
            raise InputError(
                f"line {listing.ordinates[0].line}: no modulus is named, these are not the zeros "
                f"of ζ, and {failure}; give --modulus Q or --character Q.N"
            )
    if not fits:
        no_fit = f"these are not the zeros of {_describe_modulus(q)}"
        return Verdict(None, len(listing.ordinates), problems=[no_fit])
    if len(fits) > 1:
        labels = ", ".join(chi.label for chi in fits[:6])
        widest = tolerances(listing.ordinates, listing.tolerance).max()
        raise InputError(
            f"too few digits or zeros to tell {labels} apart, where the digits, a radius or the "
            f"tolerance allow an error of {widest:.3g}; give more precision, or --character"
        )
    (chi,) = fits
    shared = 0 < q * shared_top < limits.MAX_ZERO_WORK and chi.order > 1
    if window:
        truth = zeros_near(chi, np.array([z.value for z in listing.ordinates]))
    else:
        truth = all_zeros(chi, shared_top if shared else top, shared)
    verdict = judge(chi, truth, listing.ordinates, listing.tolerance, seconds, window, candidates)
    return replace(verdict, problems=_mismatches(chi, listing, claims, modulus) + verdict.problems)


def _top(listing: Listing, q: int) -> float:
    highest = max(listing.ordinates, key=lambda z: abs(z.value))
    try:
        return limits.height(q, abs(highest.value) or 1)
    except InputError as problem:
        where = f"line {highest.line}: {highest.text[:40]}"
        raise InputError(f"{where} is out of reach ({problem})") from None


def _describe_modulus(q: int) -> str:
    return f"a character mod {q}" if q > 1 else "ζ"


def _mismatches(
    chi: Character, listing: Listing, claims: list[Character], modulus: int | None
) -> list[str]:
    """Whatever the user or the file states that is not true of the character recognised."""
    mismatches = [
        f"these are the zeros of {describe_character(chi, claim)}, not of {claim.label}"
        for claim in dict.fromkeys(claims)
        if claim.primitive != chi.primitive
    ]
    if modulus and modulus % chi.conductor:
        mismatches.append(
            f"these are the zeros of {chi.label}, not of {_describe_modulus(modulus)}"
        )
    if listing.modulus and listing.modulus % chi.conductor:
        mismatches.append(
            f"these are the zeros of {chi.label}, but the file says {listing.modulus}"
        )
    if chi.order > 2 and (paired := [z for z in listing.ordinates if z.both_signs]):
        mismatches.append(
            f"line {paired[0].line}: ± gives {paired[0].text} both signs, but {chi.label} is "
            "not real, so its zeros are not symmetric"
        )
    return mismatches
