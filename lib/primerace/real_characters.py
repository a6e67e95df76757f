"""The real characters of a modulus, found with no table of its classes (docs/proofs/forms.md)."""

from functools import lru_cache

from flint import fmpz

from .characters import Character


@lru_cache(maxsize=8)
def real_characters(q: int) -> tuple[Character, ...]:
    """The real nonprincipal characters mod q, in the order of their Conrey numbers.

    Conrey numbers multiply as their characters do, so these are the square roots of 1.

    >>> [chi.label for chi in real_characters(15)]
    ['15.4', '15.11', '15.14']
    """
    roots = [1]
    for prime, multiplicity in fmpz(q).factor():
        power = int(prime) ** int(multiplicity)
        rest = q // power
        only_here = rest * pow(rest, -1, power)  # 1 mod this prime power, and 0 mod the rest
        lifts = [1 + (root - 1) * only_here for root in _square_roots_of_one(power)]
        roots = [root * lift % q for root in roots for lift in lifts]
    return tuple(Character(q, root) for root in sorted(roots)[1:])


def _square_roots_of_one(prime_power: int) -> set[int]:
    half = prime_power // 2
    return {1, prime_power - 1} | ({half - 1, half + 1} if prime_power % 8 == 0 else set())


def primitive_values(chi: Character, last: int) -> list[int]:
    """χ*(0), …, χ*(last), where χ* is the primitive character that induces the real one χ.

    That is Kronecker's symbol (D/n), where D is the conductor times χ(−1).

    >>> primitive_values(Character(15, 4), 6)
    [0, 1, -1, -1, 1, 0, 1]
    """
    discriminant = fmpz((-1) ** chi.parity * chi.conductor)
    at_two = {1: 1, 5: -1}.get(int(discriminant % 8), 0)
    values = [0]
    for n in range(1, last + 1):
        values.append(int(discriminant.jacobi(n)) if n % 2 else at_two * values[n // 2])
    return values
