"""Dirichlet characters, named by their Conrey labels as in the LMFDB.

FLINT supplies the labelling. A value is kept exactly, as a fraction of a turn.

>>> chi = character("11.7")
>>> chi.turn(8), chi.conductor, chi.parity, chi.paper_index
(Fraction(1, 10), 11, 1, 7)
>>> character("15.4").primitive.label
'5.4'
"""

import math
import re
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np
from flint import acb, dirichlet_char, dirichlet_group, fmpq, fmpz

from .inputs import limits
from .runtime.errors import InputError
from .runtime.threads import cached_property


@dataclass(frozen=True, order=True, repr=False)
class Character:
    """A Dirichlet character χ, named by its Conrey label `modulus.number`, as in the LMFDB.

    Get one from `character` or `nonprincipal_characters`, which check the label. Call it for its
    value χ(n). Characters can be sorted and used as keys. Everything about one is exact, except the
    complex numbers from a call and from `values`, which are floating point.

    Attributes
    ----------
    modulus : int
        The modulus q. It is 1 for the character whose L-function is ζ.
    number : int
        The Conrey number, a unit mod q. The principal character has the number 1.

    Examples
    --------
    >>> chi = character("5.2")
    >>> chi(2), chi.turn(2), chi.order, chi.conjugate
    (1j, Fraction(1, 4), 4, character('5.3'))
    """

    modulus: int
    number: int

    def __repr__(self) -> str:
        return f"character('{self.label}')"

    @property
    def label(self) -> str:
        """The Conrey label, such as "11.7"."""
        return f"{self.modulus}.{self.number}"

    @cached_property
    def conductor(self) -> int:
        """The modulus of the primitive character that induces this one."""
        return int(self._flint().conductor())

    @cached_property
    def parity(self) -> int:
        """0 if χ(−1) = 1, and 1 if χ(−1) = −1."""
        return int(self._flint().parity())

    @cached_property
    def order(self) -> int:
        """The least k ≥ 1 for which χ^k is principal."""
        return int(self._flint().order())

    @property
    def is_real(self) -> bool:
        """Whether every value is 0, 1 or −1."""
        return self.order <= 2

    @property
    def conjugate(self) -> "Character":
        """The character χ̄, whose zeros are the mirror images of those of χ in the real axis."""
        return Character(self.modulus, pow(self.number, -1, self.modulus) or 1)  # 1.1 is real

    @cached_property
    def primitive(self) -> "Character":
        """The primitive character that induces this one; both have the same critical zeros."""
        q, f = self.modulus, self.conductor
        if f == q:
            return self
        if f == 1:
            return Character(1, 1)
        place = []
        for generator, order in cyclic_factors(f):
            lift = next(n for n in range(generator, q + 1, f) if math.gcd(n, q) == 1)
            place.append(int(self.turn(lift) * order))
        return _by_coordinates(f)[tuple(place)]

    @property
    def paper_index(self) -> int | None:
        """The j of the paper's χ_j, which has χ(g) = exp(2πij/φ(q)) at the least primitive root g.

        None if the modulus has no primitive root.
        """
        place = coordinates(self)
        return place[0] if len(place) == 1 else None

    def turn(self, n: int) -> Fraction:
        """The angle of χ(n) as an exact fraction of a turn.

        Parameters
        ----------
        n : int
            A unit mod q. It may be negative or unreduced.

        Returns
        -------
        Fraction
            The t in [0, 1) with χ(n) = exp(2πit).
        """
        (unit,) = limits.residues(self.modulus, n)
        return Fraction(int(self._flint().chi_exponent(unit)), exponent(self.modulus))

    def __call__(self, n: int) -> complex:
        """The value χ(n), in floating point; ±1 and ±i are exact.

        Parameters
        ----------
        n : int
            Any integer.

        Returns
        -------
        complex
            A root of unity, or 0 if n shares a factor with the modulus.
        """
        is_unit = math.gcd(limits.integer("n", n), self.modulus) == 1
        return complex(value_ball(self, n)) if is_unit else 0j

    def values(self) -> np.ndarray:
        """All the values at once, in floating point.

        Returns
        -------
        numpy.ndarray
            The complex numbers χ(0), …, χ(q − 1).
        """
        turns = np.zeros(())
        for k, (_, order) in zip(coordinates(self), cyclic_factors(self.modulus), strict=True):
            turns = np.add.outer(turns, k * np.arange(order) % order / order)
        table = np.zeros(self.modulus, complex)
        table[unit_grid(self.modulus)] = np.exp(2j * np.pi * turns)
        return table

    def _flint(self) -> dirichlet_char:
        # Not stored: FLINT's objects cannot be pickled, and characters travel to workers.
        return dirichlet_char(self.modulus, self.number)


ZETA = Character(1, 1)  # its L-function is ζ
ZETA_NAMES = ("zeta", "ζ")


def character(label: str) -> Character:
    """The Dirichlet character with a given Conrey label.

    The labels are those of the LMFDB and of FLINT. The result is exact.

    Parameters
    ----------
    label : str
        "q.n", for a modulus q from 3 to 100,000 and a unit n below it. The character of ζ is "1.1",
        "zeta" or "ζ". It must be text, since the numbers 11.1 and 11.10 are equal.

    Returns
    -------
    Character
        It need not be primitive, and "q.1" is principal.

    Raises
    ------
    InputError
        If the text is no such label.

    Examples
    --------
    >>> chi = character("15.4")
    >>> chi.conductor, chi.primitive, chi.is_real
    (5, character('5.4'), True)
    """
    if isinstance(label, str) and label.strip().lower() in ZETA_NAMES:
        return ZETA
    match = re.fullmatch(r"(\d{1,9})\.(\d{1,9})", label.strip()) if isinstance(label, str) else None
    if not match:
        raise InputError(f"a Conrey label is text such as '11.7', not {label!r}")
    if match[0] == ZETA.label:
        return ZETA
    q, number = limits.modulus(int(match[1])), int(match[2])
    if not 0 < number < q or math.gcd(number, q) > 1:
        raise InputError(f"{label} is no Conrey label: {number} must be a unit below {q}")
    return Character(q, number)


def characters(q: int) -> tuple[Character, ...]:
    """The φ(q) − 1 nonprincipal Dirichlet characters mod q.

    The zeros of their L-functions drive every race mod q. The result is exact.

    Parameters
    ----------
    q : int
        The modulus, from 3 to 100,000.

    Returns
    -------
    tuple of Character
        In the order of their Conrey numbers, imprimitive ones included.

    Raises
    ------
    InputError
        If the modulus is out of range.

    Examples
    --------
    >>> from primerace import nonprincipal_characters
    >>> [(chi.label, chi.conductor) for chi in nonprincipal_characters(8)]
    [('8.3', 8), ('8.5', 8), ('8.7', 4)]
    """
    return _all_characters(limits.modulus(q))[1:]


def pairs(q: int) -> tuple[Character, ...]:
    """The real nonprincipal characters and the first of each conjugate pair, by Conrey number."""
    return _pairs(limits.modulus(q))


def pair_angles(q: int, a: int) -> np.ndarray:
    """For each of `pairs(q)`, the whole k with χ(a) = exp(2πik/exponent(q))."""
    places, scaled = _angle_tables(q)
    return scaled @ places[a % q] % exponent(q)


def units(q: int) -> list[int]:
    """The a with 0 < a < q that are prime to q, ascending: the classes of a race."""
    return [a for a in range(1, q) if math.gcd(a, q) == 1]


def totient(q: int) -> int:
    """φ(q), the number of units, from the factors of q."""
    return int(fmpz(q).euler_phi())


def bias(q: int, a: int) -> int:
    """The exact mean of the normalised error term of π(x; q, a), for a unit a.

    It is 1 minus the number of square roots of a mod q, and so 1 for a nonsquare.
    """
    return 1 - int(_square_roots(q)[a % q])


def value_ball(chi: Character, n: int) -> acb:
    """A ball that holds χ(n), for a unit n, at FLINT's current precision."""
    turn = chi.turn(n)
    return acb(fmpq(2 * turn.numerator, turn.denominator)).exp_pi_i()


@lru_cache(maxsize=256)
def cyclic_factors(q: int) -> tuple[tuple[int, int], ...]:
    """Generators and orders of cyclic groups whose product is the unit group mod q."""
    size = totient(q)
    if exponent(q) == size:
        return ((next(g for g in units(q) if Character(q, g).order == size), size),)
    factors = []
    for prime, multiplicity in fmpz(q).factor():
        power = int(prime) ** int(multiplicity)
        if power == 2:
            continue
        local = ((power - 1, 2), (5, power // 4)) if power % 8 == 0 else cyclic_factors(power)
        rest = q // power
        for g, order in local:  # lift to g mod this prime power and 1 mod the rest
            factors.append(((1 + (g - 1) * rest * pow(rest, -1, power)) % q, order))
    return tuple(factors)


@lru_cache(maxsize=256)
def unit_grid(q: int) -> np.ndarray:
    """The units mod q, indexed by their exponents over `cyclic_factors`."""
    grid = np.ones((), np.int64)
    for generator, order in cyclic_factors(q):
        grid = np.multiply.outer(grid, [pow(generator, k, q) for k in range(order)]) % q
    return grid


def coordinates(chi: Character) -> tuple[int, ...]:
    """For each cyclic factor, the k with χ(generator) = exp(2πik/order)."""
    return tuple(int(chi.turn(g) * order) for g, order in cyclic_factors(chi.modulus))


@lru_cache(maxsize=256)
def _all_characters(q: int) -> tuple[Character, ...]:
    return tuple(Character(q, number) for number in units(q))


@lru_cache(maxsize=256)
def _pairs(q: int) -> tuple[Character, ...]:
    return tuple(chi for chi in characters(q) if chi <= chi.conjugate)


@lru_cache(maxsize=8)
def _angle_tables(q: int) -> tuple[np.ndarray, np.ndarray]:
    """The exponents of each unit over the cyclic factors, and each pair's angles at those."""
    grid = unit_grid(q)
    places = np.zeros((q, grid.ndim), np.int64)
    places[grid.ravel()] = np.indices(grid.shape).reshape(grid.ndim, -1).T
    return places, np.array(list(map(coordinates, pairs(q)))) * (
        exponent(q) // np.array(grid.shape)
    )


@lru_cache(maxsize=256)
def _by_coordinates(q: int) -> dict[tuple[int, ...], Character]:
    return {coordinates(chi): chi for chi in _all_characters(q)}


@lru_cache(maxsize=256)
def exponent(q: int) -> int:
    """The least n for which every character value is an n-th root of unity."""
    return int(dirichlet_group(q).exponent())


@lru_cache(maxsize=8)
def _square_roots(q: int) -> np.ndarray:
    return np.bincount(np.array(units(q)) ** 2 % q, minlength=q)
