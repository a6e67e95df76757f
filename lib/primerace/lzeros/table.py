"""The zeros of one modulus, as the rest of the project sees them."""

from dataclasses import dataclass
from fractions import Fraction
from typing import cast

import numpy as np

from ..characters import Character, character
from ..inputs import limits
from ..inputs.numerals import built_in
from ..runtime.errors import CheckFailed, InputError
from ..weightings import RAW
from .counting import count_zeros

ACCURATE_DECIMALS = 9  # promised for every ordinate; docs/benchmarks.md has the measured error
ACCURACY = 10.0**-ACCURATE_DECIMALS
DECIMALS = 12
LOOSEST_ACCURACY = (
    2e-6  # no ordinate is further than this from its zero, even one from a user's file
)


@dataclass(frozen=True, eq=False, repr=False)
class Zeros:
    """Complete lists of the ordinates 0 < γ < height of some L-functions of one modulus.

    Get one from `zeros` or `load_zeros`. Index it by a `Character` or a label for that character's
    array. Its `len` is the number of zeros in all; to loop over the lists, use the attribute
    `ordinates`.

    The length of each list is proven, without GRH. The ordinates are floating point, right to 1e-9
    from `zeros` and to 1e-6 from `load_zeros`.

    Attributes
    ----------
    modulus : int
        The modulus q, or 1 for ζ.
    height : float or Fraction
        Where the lists end. It is a `Fraction` if the height that was asked for is no double.
    ordinates : dict of Character to numpy.ndarray
        The ascending ordinates of each character that was asked for.

    Examples
    --------
    >>> from primerace import zeros
    >>> listed = zeros(11, 10)
    >>> len(listed["11.7"]), len(listed.below(2)["11.7"])
    (3, 1)
    >>> gammas, chis = listed.lowest(1)
    >>> gammas.round(6).tolist(), chis
    ([1.231188], [character('11.7')])
    """

    modulus: int
    height: float
    ordinates: dict[Character, np.ndarray]

    def __repr__(self) -> str:
        return f"<{len(self):,} zeros mod {self.modulus} below height {float(self.height):g}>"

    def __len__(self) -> int:
        return sum(map(len, self.ordinates.values()))

    __iter__ = None  # `len` counts zeros and indexing takes characters; iterate over `ordinates`

    def __getitem__(self, chi: Character | str) -> np.ndarray:
        chi = chi if isinstance(chi, Character) else character(chi)
        if chi not in self.ordinates:
            raise InputError(
                f"{chi.label} is not a nonprincipal character mod {self.modulus} in this list"
            )
        return self.ordinates[chi]

    def below(self, height: float | Fraction) -> "Zeros":
        """Cut the lists at a lower height, and prove each count again at that height.

        Parameters
        ----------
        height : float or Fraction
            Above 0, and at most the present height.

        Returns
        -------
        Zeros
            The ordinates below that height.

        Raises
        ------
        CheckFailed
            If a list disagrees with the count.
        """
        height = built_in(height)
        if not 0 < height <= self.height:
            raise InputError(f"the height must be above 0 and at most {float(self.height):g} here")
        height = Fraction(height if isinstance(height, Fraction) else float(height))
        if height == self.height:
            return self
        kept = {}
        for chi, count in count_zeros(list(self.ordinates), height).items():
            if not fits_count(self[chi], float(height), count, LOOSEST_ACCURACY):
                raise CheckFailed(
                    f"{chi.label} has {count} zeros below height {float(height):g}, "
                    "but the list has a different number"
                )
            kept[chi] = self[chi][:count]
        plain = float(height) if float(height) == height else cast(float, height)
        return Zeros(self.modulus, plain, kept)

    def lowest(self, count: int | None = None) -> tuple[np.ndarray, list[Character]]:
        """The lowest ordinates of all the characters together.

        Parameters
        ----------
        count : int, optional
            How many, at most the `len` of this object. By default, all of them.

        Returns
        -------
        gammas : numpy.ndarray
            The ordinates, ascending.
        chis : list of Character
            The character of each.
        """
        count = count if count is None else limits.integer("count", count)
        if count is not None and not 0 <= count <= len(self):
            raise InputError(
                f"{count} zeros are needed, but the height {float(self.height):g} gives {len(self)}"
            )
        chis, parts = list(self.ordinates), [part[:count] for part in self.ordinates.values()]
        gammas = np.concatenate(parts)
        owners = np.repeat(np.arange(len(chis)), [len(part) for part in parts])
        order = np.argsort(gammas, kind="stable")[:count]
        return gammas[order], [chis[k] for k in owners[order]]

    def of_pair(self, chi: Character) -> np.ndarray:
        """The ordinates of χ and χ̄ together, or of χ once if it is real.

        Parameters
        ----------
        chi : Character
            Either character of the pair.

        Returns
        -------
        numpy.ndarray
            Those of χ and then those of χ̄, so not ascending as a whole.
        """
        return self[chi] if chi.is_real else np.concatenate([self[chi], self[chi.conjugate]])


def fits_count(ordinates: np.ndarray, height: float, count: int, accuracy: float) -> bool:
    """A zero within `accuracy` of the height may fall on either side, and the count decides."""
    fewest, most = np.searchsorted(ordinates, [height - accuracy, height + accuracy])
    return bool(fewest <= count <= most)


def amplitudes(gammas: np.ndarray) -> np.ndarray:
    """α = 2/|1/2 + iγ|, the height of the wave that each zero adds to an error term."""
    return RAW.amplitude(gammas)
