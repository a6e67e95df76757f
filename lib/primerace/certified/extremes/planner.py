"""Choose the parameters. Nothing here is part of a proof: `enclose` bounds whatever is chosen."""

import math
from bisect import bisect_left
from dataclasses import replace
from functools import lru_cache
from itertools import count

import numpy as np
from flint import arb

from ...balls import precision
from ...runtime.progress import track
from ..forms import Combination
from .arcs import arc_quadrature_bound
from .bounds import box_bound, quadrature_bound, ranges_on_the_event, share_of_box
from .contest import EVEN, ODD, Contest
from .far_rings import far_rings_bound
from .halves import Half, half_of
from .plan import Plan, Range
from .shapes import Piece, pieces
from .spectra import axes_of
from .tabulated import Tabulated

# The shares of the error for the box, for the omitted frequencies of each half, and for Gauss.
BOX, OMITTED, QUADRATURE = 0.3, 0.29, 0.02
NEAR_ROUNDING = 1e-12  # a chance of leaving the box at which the rounding of doubles matters
SAMPLES = 50_000  # of a cube of frequencies, to choose a threshold


def choose_plan(contest: Contest, products: Tabulated, error: float) -> Plan:
    """A plan whose errors add up to about `error`."""
    plan, allowed = outline(contest, products, error)
    if not allowed:
        return plan
    halves = [half_of(contest, parity, plan.periods[parity], products) for parity in (EVEN, ODD)]
    even, odd = map(_least_cutoff, halves, plan.shells, allowed)
    thresholds = [sample_cube(*each)[0] for each in zip(halves, (even, odd), allowed, strict=True)]
    plan = replace(plan, cutoffs=(even, odd), thresholds=(thresholds[0], thresholds[1]))
    arc_nodes = _choose_arc_nodes(contest, plan, halves, allowed)
    return replace(plan, nodes=choose_nodes(contest, plan, halves, error), arc_nodes=arc_nodes)


@lru_cache(maxsize=16)
def outline(contest: Contest, products: Tabulated, error: float) -> tuple[Plan, list[float]]:
    """A plan with its box and its shells only, and the ℓ² norm that each half may omit.

    There are no norms if nothing of the event is in the box.
    """
    with precision(64):
        chance = BOX * error * (2 if contest.arc else 0.5)  # few parts of an arc come near a side
        while (
            not box_bound(contest, plan := _choose_box(contest, products, chance), products)
            < BOX * error
        ):
            chance /= 1.5
        share = float(share_of_box(contest, plan, pieces(contest, plan)))
    if not share:
        return plan, []
    halves = [half_of(contest, parity, plan.periods[parity], products) for parity in (EVEN, ODD)]
    allowed = [OMITTED * error / math.sqrt(share) / _normal_norm(other) for other in halves[::-1]]
    even, odd = map(_least_shell, halves, allowed)
    return replace(plan, shells=(even, odd)), allowed


def _choose_box(contest: Contest, products: Tabulated, chance: float) -> Plan:
    """A box that each coordinate leaves on each side with at most this chance."""
    pairs = len(contest.classes)

    def half_width(*forms: Combination) -> float:
        return max(products.tail(twice).window(2 * chance) for twice in forms) / 2

    unit = 2.0 ** math.floor(math.log2(half_width(contest.twice_d(0)) / 32))

    def usual_ranges(forms: list[Combination]) -> list[Range]:
        """Where some coordinates nearly always are. One width for all gives fewer shapes."""
        width, ranges = half_width(*forms), []
        for twice in forms:
            waves = contest.arc.waves_by_part(twice) if contest.arc else [arb(0)]
            means = [(float(twice.mean) + float(wave)) / 2 for wave in waves]
            ranges.append((_down(min(means) - width, unit), _up(max(means) + width, unit)))
        return ranges

    (usual_r,) = usual_ranges([contest.twice_r()])
    top = max(usual_r[1], unit)
    r_range = _clipped(usual_r, (0, top))
    usual_d = usual_ranges(list(map(contest.twice_d, range(pairs))))
    anchored = [(0.0, top)] if contest.is_mirror else [(0, top), (-top, 0)]
    t_anyway, d_anyway = ranges_on_the_event(contest, top)
    d_ranges, odd_period = _ranges_and_period(contest, usual_d, anchored, d_anyway, pairs)

    t_ranges, even_period = [(0.0, 0.0)] * pairs, 0.0
    if contest.free_pairs:
        usual_t = usual_ranges(list(map(contest.twice_t, contest.free_pairs)))
        t_ranges[len(anchored) :], even_period = _ranges_and_period(
            contest, usual_t, [], t_anyway, pairs - 1
        )
    if not contest.is_mirror:  # the period of S must also keep the copies of r away
        ((lowest, highest),) = usual_ranges([contest.twice_s(1)])
        by_s_1 = max(2 * top + highest, -lowest, 2 * (top - r_range[0]))
        even_period = max(even_period, min(by_s_1, 2 * _period(r_range, usual_r)))
    # A coarse unit keeps η ± ξ away from 0, unless it is 0, and so keeps (X3) small. Equal periods
    # do that best of all.
    if chance < NEAR_ROUNDING:
        even_period = odd_period = max(even_period, odd_period)
    periods = _up(even_period, 2 * unit), _up(odd_period, 2 * unit)
    return Plan(r_range, tuple(t_ranges), tuple(d_ranges), periods)


def _ranges_and_period(
    contest: Contest, usual: list[Range], anchored: list[Range], anyway: Range, dimension: int
) -> tuple[list[Range], float]:
    """Ranges centred on the means; or symmetric ones, if halved axes repay a longer period."""
    centred = list(map(_clipped, usual, anchored + [anyway] * len(usual)))
    free = centred[len(anchored) :]
    if anyway[0] != -anyway[1]:  # a wedge has no symmetry in t
        return centred, max(map(_period, centred, usual))
    symmetric = centred[: len(anchored)] + [(-max(-a, b), max(-a, b)) for a, b in free]
    short, long = (max(map(_period, ranges, usual)) for ranges in (centred, symmetric))
    gain = 2 ** (sum(a != -b for a, b in free) * (0.5 if contest.is_mirror else 1))
    return (symmetric, long) if (long / short) ** dimension <= gain else (centred, short)


def _period(cut_to: Range, usual: Range) -> float:
    """The least that keeps the copies of a range apart, and away from the usual values."""
    return max(cut_to[1] - cut_to[0], cut_to[1] - usual[0], usual[1] - cut_to[0])


def _clipped(wanted: Range, allowed: Range) -> Range:
    low, high = (min(max(end, allowed[0]), allowed[1]) for end in wanted)
    return low, high


def _up(x: float, unit: float) -> float:
    return math.ceil(x / unit) * unit


def _down(x: float, unit: float) -> float:
    return math.floor(x / unit) * unit


def _normal_norm(half: Half) -> float:
    """What the ℓ² norm of φ would be if the half were normal."""
    log_determinant = 0.0 if half.parity else math.log(half.pairs)
    for family, factor in zip(half.families, half.factors, strict=True):
        nu = len(family.characters)
        log_determinant += nu * math.log(2 * half.pairs * float(factor.whole_moment(1)) / nu)
    norm = (half.period**2 / (4 * math.pi)) ** (half.dimension / 4) / math.exp(log_determinant / 4)
    return norm * (1.15 if half.families[0].weighting.is_bounded else 1)  # its top is flatter


def _least_shell(half: Half, norm: float) -> int:
    """The least ring beyond which (X5) leaves a quarter of the square of this ℓ² norm."""
    enough = max(norm**2 / 4, 2 * far_rings_bound(half, 10**9))
    return next(shell for shell in count(1) if far_rings_bound(half, shell) <= enough)


def _least_cutoff(half: Half, shell: int, norm: float) -> int:
    """The least cutoff whose outer rings have at most three quarters of the square of this norm."""
    omitted = far_rings_bound(half, shell)
    for ring in track(range(shell, 0, -1), "rings"):
        omitted += 2 * half.pairs * half.face_bound(ring)
        if omitted > 0.75 * norm**2:
            break
    return ring


def sample_cube(half: Half, cutoff: int, norm: float) -> tuple[float, float]:
    """A threshold that drops a fifth of this norm squared, and about how many points it keeps."""
    points = np.random.default_rng(0).integers(-cutoff, cutoff + 1, (SAMPLES, half.dimension))
    if not half.parity:
        points = points[np.abs(points.sum(axis=1)) <= cutoff]
    sizes = np.sort(half.rough_sizes(points))
    each = (2 * cutoff + 1) ** half.dimension / SAMPLES
    dropped = int(np.searchsorted(np.cumsum(sizes * sizes) * each, norm**2 / 5))
    threshold = float(f"{sizes[dropped - 1]:.2g}") if dropped else 0.0
    return min(threshold, norm / 8), each * (len(sizes) - dropped) / (1 + half.parity)


def choose_nodes(contest: Contest, plan: Plan, halves: list[Half], error: float) -> tuple[int, ...]:
    parts = pieces(contest, plan)
    sizes = arb(2 ** (len(contest.classes) + 2) * math.prod(map(_normal_norm, halves)) ** 2)

    def least(piece: Piece) -> int:
        def is_enough(nodes: int) -> bool:
            return quadrature_bound(contest, plan, piece, nodes, sizes) < QUADRATURE * error / len(
                parts
            )

        return bisect_left(range(10**5), True, 2, key=is_enough)

    with precision(64):
        return tuple(map(least, parts))


def _choose_arc_nodes(
    contest: Contest, plan: Plan, halves: list[Half], allowed: list[float]
) -> int:
    if not (arc := contest.arc):
        return 1
    half, parity = halves[arc.chi.parity], arc.chi.parity
    with precision(64):
        size = arc.amplitude(contest.weighting) * half.longest_argument(
            arc.chi, plan.cutoffs[parity]
        )
        error = allowed[parity] / _normal_norm(half) / 50
        return bisect_left(
            range(10**5), True, 2, key=lambda n: arc_quadrature_bound(arc, size, n) < error
        )


def estimate_cost(contest: Contest, products: Tabulated, error: float) -> tuple[float, float]:
    """Roughly the seconds and the bytes of one pair, before any lattice has been evaluated."""
    plan, allowed = outline(contest, products, error)
    if not allowed:
        return 0, 0
    halves = [half_of(contest, parity, plan.periods[parity], products) for parity in (EVEN, ODD)]
    even, odd = (round(0.8 * shell) for shell in plan.shells)
    plan = replace(plan, cutoffs=(even, odd))
    kept = sum(sample_cube(*each)[1] for each in zip(halves, plan.cutoffs, allowed, strict=True))
    scanned = sum(
        (2 * k + 1) ** half.dimension for half, k in zip(halves, plan.cutoffs, strict=True)
    )
    ls, ks = ([len(axis) for axis in axes_of(contest, plan, parity)] for parity in (EVEN, ODD))
    columns = 1 if contest.is_mirror else ks[0]
    entries = columns * (math.prod(ls[1:]) + math.prod(ks[1:]))
    per_node = 0.003 + entries * (1e-8 + 3e-10 * max(ks)) + 3e-9 * kept * columns
    nodes = sum(choose_nodes(contest, plan, halves, error))
    return 2e-8 * scanned + 2e-7 * kept + nodes * per_node, 60 * kept + 20 * columns * math.prod(
        ks[1:]
    )
