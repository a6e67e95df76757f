"""The errors of the explicit formula for one character (docs/proofs/explicit.md).

L is log x. A *normalised* bound is on the scale of the error terms, and falls as L ≥ 9 grows.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from flint import arb

ANCHOR = 1000  # y: the primes up to it are summed one by one
PRIMES_TO_ANCHOR = 168  # π(y)
TERMS = 5  # J, of the series in 1/L
COUNTED_TO = 37  # up to this L, the powers of primes are counted


class Size(NamedTuple):
    """What the bounds need to know of a character mod q, which may be principal."""

    all_zeros: arb  # S: at least Σ 1/|ρ(ρ + 1)| over its zeros, above and below the axis
    logarithms: int  # κ: 1 if it is even, plus the primes of q that its conductor lacks
    is_principal: bool


def constants_bound(size: Size, log_x: arb) -> arb:
    """(E1): the integral of ψ is its pole and its zeros, to within x·(4S + 3 + κL)."""
    return 4 * size.all_zeros + 3 + size.logarithms * log_x


def power_bound(k: int, size: Size, log_x: arb) -> arb:
    """(E2): ∫ψ(t^(1/k)) dt is its pole's term, to within x·(2k − 1)·(S·x^(1/2k) + (E1))."""
    zeros = size.all_zeros * (log_x / (2 * k)).exp()
    return (2 * k - 1) * (zeros + constants_bound(size, log_x))


def powers_bound(square: Size, cube: Size, log_x: arb) -> arb:
    """(E3): the integral of ψ − θ is the squares' pole, to within x times this."""
    cubes = power_bound(3, cube, log_x) + cube.is_principal * 3 * (log_x / 3).exp() / 4
    higher = 5 * arb(4).log() * (log_x / 5).exp()
    return power_bound(2, square, log_x) + cubes + higher


def kernel_bound() -> arb:
    """(E5): an error of t·g(t) in the integral of θ, with g rising, is x·g(x) times this for π."""
    log_y = arb(ANCHOR).log()
    return (log_y + 1) / (log_y * log_y)


def series_bound(moments: Sequence[arb], log_x: arb) -> arb:
    """(E7), normalised: what J terms leave, for some ρ that have Σ |ρ|^−j ≤ moments[j]."""
    log_y, m = arb(ANCHOR).log(), TERMS + 1
    ends = ((u / 2).exp() / u**m for u in (log_y, arb(3 * m)))
    early, decay = (3 * m - log_y) * arb.max(*ends), log_x * (-log_x / 2).exp()
    remainder = 2 * math.factorial(TERMS) * moments[TERMS] * (6 / log_x**TERMS + early * decay)
    at_anchor = sum(math.factorial(j) * moments[j + 1] / log_y ** (j + 1) for j in range(1, TERMS))
    return remainder + (1 + ANCHOR * (-log_x).exp()) * arb(ANCHOR).sqrt() * at_anchor * decay


def rounding_bound(moments: Sequence[arb], log_x: arb) -> arb:
    """(E8), normalised: the rounding of the sum, with the errors of the ordinates and of L."""
    terms = sum(math.factorial(j + 1) * moments[j + 2] / log_x**j for j in range(TERMS))
    return (1 + terms) / 10**5


def bend_bound(zeros: int, step: arb, are_counted: bool) -> arb:
    """(E9), normalised: how far the sum for π strays from its chord, over a step in L of ≤ 1/8."""
    length = step.expm1()
    kinks = are_counted * COUNTED_TO * (step + arb(1) / 100) * length / 4
    return (zeros + 1) * length * length / 8 + kinks
