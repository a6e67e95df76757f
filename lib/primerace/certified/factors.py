"""The series of a Bessel product by character, for notebooks. The engines use `bessel/`."""

from collections.abc import Iterable

from ..characters import Character
from .bessel.series import Factor, expand_at_precision
from .bessel.waves import WaveFamily


def expand(chis: Iterable[Character], terms: int, bits: int) -> dict[Character, Factor]:
    """The power series of F(w) = ∏ J0(α√w) over the zeros of χ and χ̄, in balls, under GRH.

    Give one character of each pair. Its result has the `moments` c_k up to k = `terms`, for which
    F(w) = Σ (−1)^k c_k w^k, and the coefficients of an `envelope` g, for which |F| ≤ g^(−1/8). Each
    term loses about ten of the `bits`.
    """
    factors = expand_at_precision(list(map(WaveFamily, chis)), terms, bits)
    return {family.chi: factor for family, factor in factors.items()}
