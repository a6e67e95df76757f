"""The formulas of docs/proofs/, copied into mpmath, page by page and in the pages' letters.

They are written from the pages and not from the code, and import nothing from it. Keep it so: a
formula that is copied from the code would only agree with it. A polynomial is a list of its
coefficients, from the constant term up.
"""

from functools import cache, reduce
from itertools import product

import mpmath

mp = mpmath.mp.clone()
mp.dps = 40
mpf, pi, inf = mp.mpf, mp.pi, mp.inf
exp, log, sqrt, fsum, fprod = mp.exp, mp.log, mp.sqrt, mp.fsum, mp.fprod


def value(polynomial, w):
    return reduce(lambda total, a: total * w + a, reversed(polynomial), mpf(0))


def product_of(polynomials, terms):
    result = [mpf(1)] + [mpf(0)] * terms
    for p in polynomials:
        result = [mp.fdot(zip(p, result[k::-1], strict=False)) for k in range(terms + 1)]
    return result


# proofs.md


def amplitude(gamma):
    return 2 / sqrt(mpf(1) / 4 + mpf(gamma) ** 2)


def completed(s, chi, kappa):
    """Λ(s, χ), for the values χ(0), …, χ(f − 1) of a primitive character."""
    half = (s + kappa) / 2
    return (len(chi) / pi) ** half * mp.gamma(half) * mp.dirichlet(s, chi)


# zeros.md


def theta(t, f, kappa):
    t = mpf(t)
    return mp.loggamma(mpf(1) / 4 + mpf(kappa) / 2 + 1j * t / 2).imag + t / 2 * log(f / pi)


def z1(f, t, K):
    return 16 * f * (mpf(t) + 2) * mpf(2) ** -K


def z2(f, c0, y, K):
    return 16 * f * (mpf(c0) + 2) * (8 * mpf(y) / 3) ** K


# products.md


def p1(sigmas, nu, x):
    """The right side, as far as the given σ_1, σ_2, … go."""
    w = mpf(x) * (1 + mpf(x))
    return nu * fsum((-1) ** (k - 1) * sigma * w**k / k for k, sigma in enumerate(sigmas, 1))


def p2(f, tau):
    return 700 * mpf(f) ** (mpf(9) / 4) * (tau + 2) * exp(-3 * mpf(tau) / 4)


def p3(f, B):
    return 180 * mpf(f) ** 3 * exp(-9 * mpf(B) / 10)


def moments(alphas, K):
    """c_0 … c_K of M(w) = ∏ I0(α√w)."""
    series = [[(mpf(a) ** 2 / 4) ** k / mp.fac(k) ** 2 for k in range(K + 1)] for a in alphas]
    return product_of(series, K)


def envelope(alphas, K):
    """The first coefficients of G(w) = ∏ (1 + 2α²w + 2α⁴w²)."""
    return product_of([[1, 2 * mpf(a) ** 2, 2 * mpf(a) ** 4] for a in alphas], K)


def bessel_series(c, K, w):
    return value(c[:K], -mpf(w))


def tau(c, K, w):
    return c[K] * mpf(w) ** K


def p4(c, K, w):
    return tau(c, K, w) if tau(c, K, w) < 1 else inf


def p5(c, K, w):
    t = tau(c, K, w)
    return value(c[:K], w) + t / (1 - t ** (mpf(1) / K)) if t < 1 else inf


def p6(x):
    """The left side."""
    return mp.besselj(0, x) ** 8 * (1 + 2 * x**2 + 2 * x**4)


def eta(g, w0):
    return value([k * a for k, a in enumerate(g)], w0) / (4 * value(g, w0))


def p7(g, w0, rho=1):
    return value(g, w0) ** (-mpf(1) / 8) * mpf(rho) ** -eta(g, w0)


@cache
def _j0_at(i):
    return abs(mp.besselj(0, mpf(i) / 128))


@cache
def j0_near(i):
    """At least |J0(x)| while 128x is in [i − 1, i + 2]."""
    return min(1, max(_j0_at(abs(j)) for j in range(i - 1, i + 3)) + mpf(1) / (8 * 128**2))


def cell_bounds(alphas, rest, z0, cells_per_unit):
    """The bound for |F(z²)| on each cell up to z0. `rest` is σ′."""
    starts = [i / cells_per_unit for i in range(int(z0 * cells_per_unit))]
    return [
        exp(-rest * z**2) * fprod(j0_near(round(128 * float(a) * z)) for a in alphas)
        for z in starts
    ]


def p8(envelope_at_z, P, envelope_at_z0):
    return min(envelope_at_z, max(P, envelope_at_z0))


# forms.md


def s(d):
    return 2 * (2 / pi) ** d * (-1) ** (d // 2)


def term(m, mu, t, phi):
    """One term of the sum for E ∏ sq(Y_j), without s. `phi` is φ(t)."""
    cs = mp.sin if len(m) % 2 else mp.cos
    return cs(mp.fdot(mu, t)) * phi / fprod(m)


def f1(lam, W, mu, Ms, exp=exp):
    """`Ms` has M_χ(λ²|A_χ|²) for each pair."""
    return 2 * exp(-mpf(lam) * (W - abs(mpf(mu))) + fsum(log(M) for M in Ms))


def sectors(d, S):
    """The axis of each sector, and its middle direction."""
    middles = [mpf(2 * i + 1) / S - 1 for i in range(S)]
    return [
        (axis, (*free[:axis], mpf(1), *free[axis:]))
        for axis in range(d)
        for free in product(middles, repeat=d - 1)
    ]


def free(sector, coordinates):
    return [x for j, x in enumerate(coordinates) if j != sector[0]]


def least_and_greatest(sector, S, B):
    """ℓ_χ and L_χ."""
    middle, spread = abs(mp.fdot(sector[1], B)), fsum(abs(b) for b in free(sector, B)) / S
    return middle - spread, middle + spread


def f2(sector, S, r):
    r = mpf(r)
    edges = [abs(x) - mpf(1) / S for x in free(sector, sector[1])]
    factors = [(mpf(1) / S + 1 / r) / e if e > 0 else 1 + max(log(2 * r / S), 0) / 2 for e in edges]
    return fprod(factors) / r


def f3(d, h, R, eta, envelopes):
    """Without |s|. `h` is h(R), and `envelopes` is ∏ g_χ(w_χ)^(−1/8)."""
    return h * (1 + R / (2 * eta - d + 1)) * envelopes if eta > mpf(d - 1) / 2 else inf


def f4(h, Ds, exp=exp):
    """Without |s|."""
    return h * exp(-fsum(Ds))


def f5(d, R, taus):
    """Without |s|."""
    H, t = 1 + log(R) / 2, fsum(taus)
    return 2 ** (d - 1) * H**d * t / (1 - t) if t < 1 else inf


def f6(n, expectations):
    return (1 + fsum(expectations)) / 2**n


def f7(mu, W, phis):
    """Without its discretization error. The values of φ are given by m."""
    terms = (mp.sin(pi * m * mu / W) * phi / m for m, phi in phis.items())
    return mpf(1) / 2 + 2 / pi * fsum(terms)


def f8(s, variance):
    return exp(-(s**2) / (2 * variance))


# doubles.md

u = mpf(2) ** -53
UNDERFLOW = mpf(10) ** -100


def gamma(n):
    return n * u / (1 - n * u)


def slope(c):
    return sqrt(2 * c[1])


def r1_interpolation(c, nu):
    return 2 * c[4] / mpf(4 * nu) ** 8


def r1_coefficients(distances, doubles):
    """`distances` has |a_k − ã_k|, and `doubles` has ã_k."""
    return fsum((distances[k] + gamma(16) * abs(doubles[k])) / 2**k for k in range(8))


def r1(c, nu, tau, distances, doubles):
    return r1_interpolation(c, nu) + mpf("2.4") * tau + r1_coefficients(distances, doubles)


def r2(g, z0):
    return value(g, mpf(z0) ** 2) ** (-mpf(1) / 8)


def delta_prime(delta):
    return delta + 2 * u * (1 + mpf(delta))


def r3(p, e, f, delta):
    return e * (abs(f) + delta_prime(delta)) + abs(p) * delta_prime(delta)


def r3_unrolled(fs, deltas):
    pairs = [(abs(f), delta_prime(delta)) for f, delta in zip(fs, deltas, strict=True)]
    return fprod(f + d for f, d in pairs) * fsum(d / (f + d) for f, d in pairs)


def coefficient_error(weights):
    """e_j, for a form with these weights."""
    return (len(weights) + 4) * sum(abs(weight) for weight in weights)


def r4_sum(es, Ws, Bs):
    """The sum in (R4), for linear forms."""
    d = len(Bs)
    terms = (e * pi / W + (d + 6) * abs(B) for e, W, B in zip(es, Ws, Bs, strict=True))
    return mpf("1.001") * u * fsum(terms)


def r4(n, c, total):
    return n * slope(c) * total


def r5(d, sizes):
    """Without |s|."""
    return gamma(7 * d + 4) * sizes + UNDERFLOW


def exp_above(x):
    power = mp.floor(x / mp.ln2)
    return max(2**power * (1 + x / mp.ln2 - power), mpf(2) ** -970)


def grid_points(w):
    """The points of the grid below and above w."""
    spacing = mpf(2) ** (mp.frexp(w)[1] - 1) / 8
    below = mp.floor(w / spacing) * spacing
    return below, below + spacing


def growth_on_grid(c, w):
    """log M."""
    K, above = len(c) - 1, grid_points(w)[1]
    if not K * tau(c, K, above) < exp(-7.7):
        return inf
    return log(value(c, above)) + (0 if tau(c, K, above) < exp(-30) else mpf("1e-3"))


def decay_on_grid(g, w):
    """(log g)/8 with its further gain, and η."""
    if w == 0:
        return mpf(0), mpf(0)
    below = grid_points(w)[0]
    exponent = eta(g, below)
    return log(value(g, below)) / 8 + exponent / 2 * (1 - below / w), exponent


# lag.md


def l1(phi, W, points):
    """Without the discretization, over the given odd (m, n)."""
    terms = (phi(pi * m / W, pi * n / W) / (m * n) for m, n in points)
    return mpf(1) / 4 - fsum(terms) / pi**2


def l2(chi, kappa, H, log_derivative):
    """Σ v·exp(iγH). `chi` has the values χ(0), …, χ(f − 1); `log_derivative` is L′/L(1, χ)."""
    x, f = exp(H), len(chi)
    primes = fsum(mp.mangoldt(n) * chi[n % f] * (x / n - 1) for n in range(1, int(x) + 1))
    trivial = (_U(1 / x) + (-1) ** kappa * _U(-1 / x)) / 2
    beta = mp.euler - log(f / (2 * pi)) - mp.conj(log_derivative)
    return (primes + x * log_derivative + trivial - beta - (1 - kappa) * (1 + H)) / sqrt(x)


def _U(y):
    return mpf(1) if y == 1 else 1 + (1 - y) * log(1 - y) / y


def y(v, turn, t1, t2):
    return v * abs(t1 + turn * t2) ** 2


@cache
def _b():
    """b_0 … b_8 of −log J0(2√y), from (log h)′·h = h′."""
    h, b = [mpf(-1) ** k / mp.fac(k) ** 2 for k in range(9)], [mpf(0)]
    for k in range(1, 9):
        b.append(-h[k] - fsum(j * b[j] * h[k - j] for j in range(1, k)) / k)
    return b


def lagged_phi(low, middle, high, t1, t2):
    """`low` and `middle` have each zero's (v, τ), and `high` is Σ v, Σ v·Re τ and σ."""
    a, b = t1**2 + t2**2, 2 * t1 * t2
    series = fsum(value(_b(), y(v, turn, t1, t2)) for v, turn in middle)
    series += a * high[0] + b * high[1] + (a**2 + b**2) * high[2] / 4
    return fprod(mp.besselj(0, 2 * sqrt(y(v, turn, t1, t2))) for v, turn in low) * exp(-series)


def l3(a, b, sigma, ninth_powers, v_star, T):
    ratio, y_bar = mpf("0.7"), mpf(a) + abs(b)
    theta = ratio * v_star * y_bar
    middle = ratio**8 * y_bar**9 / 9 * ninth_powers
    high = ratio**2 * y_bar**3 / 3 * sigma / (mpf(1) / 4 + mpf(T) ** 2)
    return mpf(a) * abs(b) * sigma / 2 + (middle + high) / (1 - theta) if theta < 1 else inf


def l4(zeros, s, R, W):
    """`zeros` has each enclosed zero's (v, τ)."""
    lambdas = [1 if s * turn.real >= 0 else 1 - turn.real**2 for _, turn in zeros]
    ws = [4 * v * lam * (pi * R / W) ** 2 for (v, _), lam in zip(zeros, lambdas, strict=True)]
    total = fsum(eta([1, 2, 2], w) for w in ws)
    envelopes = fprod(p7([1, 2, 2], w) for w in ws)
    return 4 * (1 + R / (2 * (total - 1))) * envelopes if total > 1 else inf


# integrated.md


def integrated_weight(gamma):
    """v."""
    u = mpf(1) / 4 + mpf(gamma) ** 2
    return 1 / (u * (u + 2))


def integrated_amplitude(gamma):
    return 2 * sqrt(integrated_weight(gamma))


def integrated_mean(beta):
    return 2 * mpf(beta) / 3


def i2(size_of_completed, nu, t):
    """The right side. `size_of_completed` gives |Λ(s, χ)|."""

    def P(w):
        s = mpf(1) / 2 + sqrt(mpf(1) / 4 + w)
        return (size_of_completed(s) / size_of_completed(1)) ** (mpf(2) / nu)

    a = 1 - sqrt(1 - mpf(t))
    return P(a) * P(2 - a) / P(2)


def log_of_i2(sums, t):
    """The logarithm of the left side, as far as the given Σ v, Σ v², … go."""
    return fsum((-1) ** (k - 1) * total * mpf(t) ** k / k for k, total in enumerate(sums, 1))


def low_product(vs, w):
    return fprod(mp.besselj(0, 2 * sqrt(mpf(v) * w)) for v in vs)


def low_generating(vs, w):
    return fprod(mp.besseli(0, 2 * sqrt(mpf(v) * w)) for v in vs)


def envelope_with_low_zeros(g, vs, K):
    return product_of([g, *([1, 8 * mpf(v), 32 * mpf(v) ** 2] for v in vs)], K)


def i3(low_gammas, sigmas):
    """The ends of Σ α. The σ_1 … σ_(K+1) are those of all the zeros, in the raw race."""
    ys = [1 / (mpf(1) / 4 + mpf(gamma) ** 2) for gamma in low_gammas]
    terms = [
        2**k * mp.binomial(-0.5, k - 1) * (sigma - fsum(y**k for y in ys))
        for k, sigma in enumerate(sigmas, 1)
    ]
    low = fsum(map(integrated_amplitude, low_gammas))
    return sorted([low + fsum(terms[:-1]), low + fsum(terms)])


def reach(As, amplitude_sums):
    """The most that |Y − μ| can be, for large x."""
    return fsum(abs(A) * total for A, total in zip(As, amplitude_sums, strict=True))
