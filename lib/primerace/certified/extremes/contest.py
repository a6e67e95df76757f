"""One question about the leader and the trailer, and the coordinates in which it is put."""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product

from ...characters import bias, units
from ...weightings import RAW, Weighting
from ..bessel.waves import WaveFamily, families_of
from ..forms import Combination
from .arcs import Arc

EVEN, ODD = 0, 1  # the half S, and the half D


@dataclass(frozen=True)
class Contest:
    """The event that `leader` is first and `trailer` is last. With no trailer, any class may be.

    The pair j stands at t_j ± D_j from the point midway between the leader and its *opposite*: the
    trailer, or else minus the leader. Those two stand at ±r. The methods give *twice* each
    coordinate, since that is a form with whole weights.

    With an `arc`, the probability is conditional on the phase of the lowest zero lying there.
    """

    modulus: int
    leader: int
    trailer: int | None
    biased: bool  # whether there is a bias, as in π and θ
    weighting: Weighting = RAW
    arc: Arc | None = None

    @property
    def opposite(self) -> int:
        return self.trailer or self.modulus - self.leader

    @property
    def is_mirror(self) -> bool:
        """Whether the opposite is the leader's own partner, so that r is D_0."""
        return self.leader + self.opposite == self.modulus

    @property
    def families(self) -> tuple[WaveFamily, ...]:
        """The waves whose phases are uniform."""
        every, arc = families_of(self.modulus, self.weighting), self.arc
        if arc is None:
            return every
        return tuple(
            replace(family, without_first_of=arc.chi) if arc.chi in family.characters else family
            for family in every
        )

    @property
    def classes(self) -> tuple[int, ...]:
        """One of each ±a: the leader, then the trailer unless it is the leader's partner."""
        q = self.modulus
        first = [self.leader] if self.is_mirror else [self.leader, self.opposite]
        rest = [a for a in units(q) if 2 * a < q and a not in first and q - a not in first]
        return (*first, *rest)

    @property
    def free_pairs(self) -> range:
        """The pairs that hold neither the leader nor its opposite."""
        return range(1 if self.is_mirror else 2, len(self.classes))

    def form(self, *weights: tuple[int, int]) -> Combination:
        """Σ weight·E(class), with its mean."""
        q, bias_factor = self.modulus, self.biased * self.weighting.mean_factor
        mean = bias_factor * sum(weight * bias(q, a) for a, weight in weights)
        return Combination(q, tuple((a % q, weight) for a, weight in weights), mean, self.weighting)

    def twice_r(self) -> Combination:
        return self.form((self.leader, 1), (self.opposite, -1))

    def twice_d(self, j: int) -> Combination:
        a = self.classes[j]
        return self.form((a, 1), (-a, -1))

    def twice_t(self, j: int) -> Combination:
        a = self.classes[j]
        return self.form((a, 1), (-a, 1), (self.leader, -1), (self.opposite, -1))

    def twice_s(self, j: int) -> Combination:
        """s_j = S_j − S_0. In the mirror it is t_j."""
        a = self.classes[j]
        return self.form((a, 1), (-a, 1), (self.leader, -1), (-self.leader, -1))

    def twice_half(self, parity: int) -> list[Combination]:
        """The free coordinates of one half: D_0, D_1, …; or s_1, s_2, …."""
        count = len(self.classes)
        return (
            [*map(self.twice_d, range(count))] if parity else [*map(self.twice_s, range(1, count))]
        )


def representative(contest: Contest) -> Contest:
    """The first of the contests that a symmetry makes equally likely.

    The centred error terms keep their joint law when the classes are multiplied by a unit, or
    inverted, or when the terms are negated. A symmetry must also keep the means, up to a constant.
    """
    q, images = contest.modulus, []
    mean = {a: bias(q, a) * contest.biased for a in units(q)}
    for unit, power, sign in product(mean, (1, -1), (1, -1) if contest.trailer else (1,)):
        image = {a: unit * pow(a, power, q) % q for a in mean}
        if len({sign * mean[image[a]] - mean[a] for a in mean}) == 1:
            leader, opposite = (image[contest.leader], image[contest.opposite])[::sign]
            trailer = opposite if contest.trailer else None
            arc = contest.arc and _image_of_arc(contest.arc, unit, power, sign)
            images.append(replace(contest, leader=leader, trailer=trailer, arc=arc))
    return min(images, key=lambda each: (each.leader, each.opposite, each.arc and each.arc.start))


def _image_of_arc(arc: Arc, unit: int, power: int, sign: int) -> Arc:
    """Inverting reflects a phase, a unit turns it by arg χ(unit), and negating by half a turn."""
    start = (arc.start if power == 1 else -arc.end) + arc.chi.turn(unit) + Fraction(1 - sign, 4)
    return Arc(arc.chi, start % 1, start % 1 + arc.length)
