"""Every exact answer for the small moduli, against a route that shares no code with the library.

The characters are found by brute force, and their zeros as sign changes of an Euler–Maclaurin sum.
A *form* is a vector: a mean μ, and a coefficient A for each pair of characters. It stands for
μ + Σ Re(A·z), where the z are independent, and each has a law that turning and reflecting keep. In
the integrated race |z| is at most the sum of the pair's amplitudes, its *radius*.

So a linear programme says whether some forms can all be positive, and two lists of forms have the
same law if they have the same means, and for each pair the same products Re(A·Ā′).

The engines are replaced by a record of what they were asked, which is checked in the same way.
"""

import math
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise, permutations, product
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import linprog
from scipy.special import digamma, loggamma

import primerace
from primerace.certified import clock_density, leader_and_trailer, questions
from primerace.certified.extremes.contest import Contest, representative
from primerace.certified.result import Enclosure
from primerace.inputs import limits

MODULI = range(3, 13)
HEIGHTS = np.linspace(0, 50, 5001)
NEAR = 0.003  # to the edge of the support; the radii are right to a tenth of this
SIDES = 64  # of a polygon that is drawn round each disc

every_weighting = pytest.mark.parametrize("integrated", [False, True], ids=["raw", "integrated"])
every_counting = pytest.mark.parametrize("counting", ["pi", "psi"])


# Characters and zeros


def units(q):
    return [a for a in range(q) if math.gcd(a, q) == 1]


@cache
def characters(q):
    """One of each conjugate pair, as angles in turns. They are extended by one unit at a time."""
    found = [{1: Fraction(0)}]
    for g in units(q):
        k = next(k for k in range(1, q) if pow(g, k, q) in found[0])
        found = [
            {
                a * g**j % q: (chi[a] + j * (chi[g**k % q] + n) / k) % 1
                for a in chi
                for j in range(k)
            }
            for chi in found
            for n in range(k)
        ]
    return [chi for chi in found[1:] if list(chi.values()) <= [-t % 1 for t in chi.values()]]


@cache
def hurwitz(x):
    s, end = 0.5 + 1j * HEIGHTS, x + 24
    rest = end / (s - 1) + 1 / 2 + s / (12 * end) - s * (s + 1) * (s + 2) / (720 * end**3)
    return np.exp(-np.outer(s, np.log(x + np.arange(24)))).sum(axis=1) + rest * end**-s


def amplitude(gamma):
    return 2 / abs((0.5 + 1j * gamma) * (1.5 + 1j * gamma))


def amplitudes(f, turns):
    """Those of the zeros of a primitive character below the height, and the sum of the others."""
    half, top = 1 / 4 + turns[f - 1], HEIGHTS[-1]
    theta = loggamma(half + 0.5j * HEIGHTS).imag + HEIGHTS / 2 * math.log(f / math.pi)
    total = sum(np.exp(2j * np.pi * t) * hurwitz((a or f) / f) for a, t in turns.items())
    z = (np.exp(1j * theta) * f ** (-1j * HEIGHTS) * total / total[0]).real
    k = np.flatnonzero(z[:-1] * z[1:] < 0)
    gammas = HEIGHTS[k] + HEIGHTS[1] * z[k] / (z[k] - z[k + 1])

    def per_unit(t):
        return amplitude(t) * (digamma(half + 0.5j * t).real + math.log(f / math.pi)) / (2 * np.pi)

    surplus = len(gammas) - theta[-1] / math.pi - (f == 1)  # ζ has one more for its pole
    return [*amplitude(gammas), quad(per_unit, top, np.inf)[0] - surplus * amplitude(top)]


@cache
def amplitudes_of_pairs(q):
    if q == 1:
        return [amplitudes(1, {0: 0})]
    found = []
    for chi in characters(q):
        f = next(
            f for f in range(2, q + 1) if q % f == 0 and not any(chi[a] for a in chi if a % f == 1)
        )
        both = {tuple((a % f, float(sign * t % 1)) for a, t in chi.items()) for sign in (1, -1)}
        found.append([alpha for turns in both for alpha in amplitudes(f, dict(turns))])
    return found


# Forms


class Model:
    """The error terms of one race as forms. The modulus 1 has π − li alone."""

    def __init__(self, q, counting, integrated):
        self.q, self.integrated = q, integrated
        # The raw amplitudes have no finite sum, so any radius beyond all the margins will do.
        self.radii = tuple(sum(each) if integrated else 1e4 for each in amplitudes_of_pairs(q))
        self.one = np.eye(1 + len(self.radii))[0]
        self.squares = [a * a % q for a in units(q)]
        self.terms = {}
        for a in units(q):
            mean = (q > 1) - self.squares.count(a) if counting != "psi" else 0
            turns = [chi[a] for chi in characters(q)] if q > 1 else [0]
            waves = np.exp(2j * np.pi * np.array(turns, float))
            self.terms[a] = np.array([mean * (2 / 3 if integrated else 1), *waves])

    def score(self, place):
        return (
            sum(self.terms[a] for a in place) / len(place)
            if type(place) is tuple
            else self.terms[place]
        )

    def gaps(self, pairs):
        return [self.score(a) - self.score(b) for a, b in pairs]

    def greatest(self, form):
        return form[0].real + np.dot(self.radii, abs(form[1:]))

    def read(self, form):
        """A form of the library, by the definition of its class."""
        assert (form.modulus, form.weighting) == (self.q, limits.weighting(self.integrated))
        if hasattr(form, "weights"):
            total = sum(weight * self.terms[a] for a, weight in form.weights)
        else:
            total = -self.score(tuple(self.squares))
        return np.array([float(form.mean), *total[1:]])


model_of = cache(Model)


def law(forms):
    """What fixes the law of their signs."""
    rows = np.array(forms)
    rows = rows / np.linalg.norm(rows[:, 1:], axis=1, keepdims=True)
    products = (rows[:, None, 1:] * rows[:, 1:].conj()).real
    return (np.append(rows[:, 0].real, products).round(7) + 0.0).tobytes()


_heights = {}


def highest_floor(forms, radii):
    """The greatest t such that all the forms can be t or more at once, rounded up."""
    if (key := (law(forms), radii)) not in _heights:
        rows, n = np.array(forms), len(radii)
        angles = 2 * np.pi * np.arange(SIDES)[:, None] / SIDES
        walls = np.hstack([np.kron(np.eye(n), part(angles)) for part in (np.cos, np.sin)])
        slopes = np.hstack([-rows[:, 1:].real, rows[:, 1:].imag])
        matrix = np.block([[np.ones((len(rows), 1)), slopes], [0 * walls[:, :1], walls]])
        ends = [*rows[:, 0].real, *np.repeat(radii, SIDES)]
        _heights[key] = -linprog([-1] + [0] * 2 * n, matrix, ends, bounds=(None, None)).fun
    return _heights[key]


def check(result, model, forms, implied=(), alike=()):
    """The event is that the forms are all positive. Then so are those that are `implied`.

    If it is one of several events that share out the time, their forms may be given as `alike`.
    An answer need not be exact unless docs/proofs/ says so. Returns the forms that are open.
    """
    still_open = [form for form in forms if model.greatest(-form) > 0]
    # One form, or copies of it, with the mean 0.
    is_fair = bool(still_open) and all(
        abs(form[0]) < 1e-9 and np.allclose(form, still_open[0]) for form in still_open
    )
    is_symmetric = len(set(map(law, alike))) == 1
    if result.exact is None:
        assert still_open and not (is_fair or is_symmetric or result.for_all_large_x), result
        assert all(model.greatest(form) > 0 for form in [*forms, *implied]), result
        return still_open
    assert result.exact in result and result.width <= Fraction(1, 10**result.digits)
    if result.exact == 0:
        most = highest_floor(forms, model.radii)
        assert most < -1e-6 if result.for_all_large_x else abs(most) < 1e-6, result
    elif result.exact == 1:
        assert result.for_all_large_x and not still_open, result
    else:
        assert result.exact == Fraction(1, 2 if is_fair else is_symmetric * len(alike)), result
        assert not result.for_all_large_x
    return []


def check_forms(result, model, forms, implied=(), alike=()):
    """Also, what went to the engine has the law of what was asked."""
    if still_open := check(result, model, forms, implied, alike):
        asked, wanted = list(map(model.read, result.parameters["asked"])), law(still_open)
        assert any(law(each) == wanted for each in (asked, asked[::-1])), result


def check_order(result, model, order):
    three_classes = len(order) == 3 and all(type(place) is int for place in order)
    alike = [model.gaps(pairwise(each)) for each in permutations(order)] if three_classes else []
    check_forms(
        result, model, model.gaps(pairwise(order)), model.gaps(combinations(order, 2)), alike
    )


@pytest.fixture(autouse=True)
def no_engine(monkeypatch):
    def certify(asked, _):
        plans = [SimpleNamespace(summary=lambda each=each: {"asked": each}) for each in asked]
        return [Enclosure(Fraction(1, 3), {}, plan) for plan in plans]

    for module in (questions, leader_and_trailer, clock_density):
        monkeypatch.setattr(module, "certify", certify)


# The questions


def check_margins(ask, model, form):
    """At no margin, at the mean, and just inside and outside each end of the support."""
    mean = Fraction(form[0].real).limit_denominator(1000)
    reach = model.greatest(form) - mean if model.integrated else 50
    ends = [mean + Fraction(s * reach + d) for s, d in product((1, -1), (NEAR, -NEAR))]
    for margin in (0, mean, *ends):
        result = ask(margin=margin, integrated=model.integrated, digits=2)
        check_forms(result, model, [form - float(margin) * model.one])


@every_weighting
def test_pi_against_li(integrated):
    model = model_of(1, "pi", integrated)
    check_margins(primerace.skewes, model, model.terms[0])


@every_weighting
@pytest.mark.parametrize("counting", ["pi", "theta", "psi"])
@pytest.mark.parametrize("q", [*MODULI, 15, 19, 24])
def test_the_nonresidues(q, counting, integrated):
    model = model_of(q, counting, integrated)
    nonresidues = tuple(a for a in units(q) if a not in model.squares)
    (form,) = model.gaps([(nonresidues, tuple(model.squares))])
    check_margins(lambda **k: primerace.nonresidue_race(q, counting=counting, **k), model, form)


@every_weighting
@every_counting
@pytest.mark.parametrize("q", MODULI)
def test_two_classes(q, counting, integrated):
    model = model_of(q, counting, integrated)
    for order in permutations(units(q), 2):
        result = primerace.race(q, *order, counting=counting, integrated=integrated)
        check_order(result, model, order)


@every_weighting
@pytest.mark.parametrize(
    ("q", "places"),
    [
        (3, (2, 1)),
        (4, (1, 3)),
        (5, (2, 3)),
        (7, (3, 2)),
        (8, ((3, 5, 7), 1)),
        (7, ((3, 4), (1, 2, 6))),
    ],
)
def test_margins(q, places, integrated):
    model = model_of(q, "pi", integrated)
    check_margins(lambda **k: primerace.race(q, *places, **k), model, *model.gaps([places]))


def check_orderings(q, places, counting, integrated):
    found = primerace.orderings(q, *places, counting=counting, integrated=integrated, digits=2)
    assert set(found) == set(permutations(places))
    for order, result in found.items():
        check_order(result, model_of(q, counting, integrated), order)


def sets_of_classes(q, size):
    """One of each kind. Multiplying by a square, or inverting, changes neither means nor law."""
    moves = [(c * c, power) for c in units(q) for power in (1, -1)]
    for places in combinations(units(q), size):
        if list(places) == min(sorted(c * pow(a, k, q) % q for a in places) for c, k in moves):
            yield places


@every_weighting
@every_counting
@pytest.mark.parametrize("q", [5, 7, 8, 9, 11, 12])
def test_three_classes(q, counting, integrated):
    for places in sets_of_classes(q, 3):
        check_orderings(q, places, counting, integrated)


@pytest.mark.parametrize(
    ("q", "size"), [*product((15, 16, 20), [3]), *product((5, 7, 8, 9, 12), [4]), (9, 5)]
)
def test_more_classes(q, size):
    """It takes a modulus such as 15 for a misplaced mean to give a false 0."""
    for places in sets_of_classes(q, size):
        check_orderings(q, places, "pi", True)
    if size == 4:
        check_orderings(q, places, "psi", False)


@every_weighting
@every_counting
@pytest.mark.parametrize("q", [5, 7, 8])
def test_a_team_and_two_other_places(q, counting, integrated):
    for team in sets_of_classes(q, 2):
        first, *rest = (a for a in units(q) if a not in team)
        others = tuple(rest) if len(rest) > 1 else rest[0]
        check_orderings(q, (team, first, others), counting, integrated)


@every_weighting
@pytest.mark.parametrize("q", MODULI)
def test_signs(q, integrated):
    model, sign = model_of(q, "psi", integrated), {"+": 1, "-": -1}
    for a, b, signs in product(units(q), units(q)[:2], ("++", "+-", "-+", "--")):
        forms = [sign[signs[0]] * model.terms[a], sign[signs[1]] * model.terms[b]]
        for lag in [None] * (a != b) + [0] * (not integrated):
            result = primerace.density(q, a, b, signs=signs, lag=lag, integrated=integrated)
            check_forms(result, model, forms)


@every_weighting
@every_counting
@pytest.mark.parametrize("q", MODULI)
def test_the_leader_and_the_trailer(q, counting, integrated):
    model = model_of(q, counting, integrated)
    table = primerace.extremes(q, counting=counting, integrated=integrated, digits=2)
    assert list(table) == list(permutations(units(q), 2))
    for (a, b), result in table.items():
        pairs = [pair for pair in permutations(units(q), 2) if pair[0] == a or pair[1] == b]
        if len(table) == 2:
            check_forms(result, model, model.gaps(pairs))
        elif check(result, model, model.gaps(pairs)):
            contest = Contest(q, a, b, counting == "pi", limits.weighting(integrated))
            assert result.parameters["asked"] == representative(contest)


@every_weighting
@every_counting
@pytest.mark.parametrize("q", [5, 7, 9, 11])
def test_the_clock(q, counting, integrated):
    """It has no exact density. What it says of every large x is how far the race can stray."""
    result = primerace.clock(q, counting=counting, integrated=integrated)
    assert result.exact is None and not result.for_all_large_x
    alphas = max(amplitudes_of_pairs(q), key=max)
    assert amplitude(float(result.ordinate)) == pytest.approx(max(alphas), rel=1e-4)
    others = sum(alphas) / max(alphas) - 1
    stray = primerace.clock_hand(q, counting=counting, integrated=integrated).greatest_stray
    if integrated and others < 1:
        assert 0 < float(stray) - math.degrees(math.asin(others)) < 0.2
    else:
        assert stray is None
