"""The formulas of docs/proofs/explicit.md, and (Z3) to (Z5) of zeros.md, in plain mpmath.

They are written from the pages and not from the code, and import nothing from the library.
`big_l` is log x, and `big_s` is the sum of 1/|rho|^2 over all the zeros of one L-function.
"""

import itertools
from collections import Counter
from fractions import Fraction

from transcriptions import mp

J = 5
ANCHOR = 1000
U = mp.mpf(2) ** -53


def e1(big_s, kappa, log_t):
    return 4 * big_s + 3 + kappa * log_t


def e2(k, big_s, kappa, log_t):
    return (2 * k - 1) * (big_s * mp.exp(mp.mpf(log_t) / (2 * k)) + e1(big_s, kappa, log_t))


def e3(square, cube, cube_is_principal, log_t):
    """`square` and `cube` are the (S, kappa) of those powers of the character."""
    t = mp.exp(log_t)
    pole = 3 * mp.cbrt(t) / 4 if cube_is_principal else 0
    return e2(2, *square, log_t) + e2(3, *cube, log_t) + pole + 5 * mp.log(4) * mp.root(t, 5)


def h(t, x):
    return (x - t) / mp.log(t)


def big_h(n, x):
    """H(n) of (E4)."""
    slope = mp.diff(lambda t: h(t, x), ANCHOR)
    return h(n, x) - h(ANCHOR, x) - slope * (n - ANCHOR)


def big_k(f, x, pieces=8):
    """K[f] of (E4), by quadrature in u = log t."""

    def integrand(u):
        t = mp.exp(u)
        return f(t) * (2 / u**2 + (x / t - 1) * (u + 2) / u**3)  # f(t) h''(t) t

    cuts = mp.linspace(mp.log(ANCHOR), mp.log(x), pieces + 1)
    return f(x) / mp.log(x) + mp.quad(integrand, cuts, method="gauss-legendre", maxdegree=4)


def e5(g):
    """The bound for K[t g(t)], over x."""
    ell = mp.log(ANCHOR)
    return g * (ell + 1) / ell**2


def e6(j, s):
    return mp.factorial(j) * (1 / s ** (j + 1) - 1 / (s + 1) ** (j + 1))


def series(s, big_l, terms=J):
    """What the zero s adds, normalised, but for its sign."""
    return mp.exp((s - 0.5) * big_l) * mp.fsum(e6(j, s) / mp.mpf(big_l) ** j for j in range(terms))


def moments(zeros):
    """The function that takes j to M_j."""
    return lambda j: mp.fsum(abs(s) ** -j for s in zeros)


def e7(big_m, big_l):
    big_l, ell, m = mp.mpf(big_l), mp.log(ANCHOR), J + 1
    big_c = (3 * m - ell) * max(mp.exp(u / 2) / u**m for u in (ell, mp.mpf(3 * m)))
    d = big_l * mp.exp(-big_l / 2)
    at_anchor = mp.fsum(mp.factorial(j) * big_m(j + 1) / ell ** (j + 1) for j in range(1, J))
    last = 2 * mp.factorial(J) * big_m(J) * (6 / big_l**J + big_c * d)
    return last + (1 + ANCHOR / mp.exp(big_l)) * mp.sqrt(ANCHOR) * d * at_anchor


def e8(big_m, big_l):
    sizes = (mp.factorial(j + 1) * big_m(j + 2) / mp.mpf(big_l) ** j for j in range(J))
    return (1 + mp.fsum(sizes)) / 10**5


def e9(n, eta, counted):
    kinks = 37 * (eta + mp.mpf("0.01")) * mp.expm1(eta) / 4
    return (n + 1) * mp.expm1(eta) ** 2 / 8 + (kinks if counted else 0)


def e10(b, n, eta, counted):
    return (1 + 2 * eta) * b + e9(n, eta, counted)


def e11(omega, big_l):
    return omega * big_l * mp.exp(-mp.mpf(big_l) / 2)


def lower_order(count, g, powers, big_l, counted):
    """The errors of lower order, normalised, where g is (E1) and `powers` is (E3)."""
    bounded = count != "psi" and not counted
    total = g + (powers if bounded else 0)
    if count == "pi":
        total = big_l * (e5(total) + (168 if bounded else 0))
    return total * mp.exp(-mp.mpf(big_l) / 2)


def k_of(big_l):
    """The bound for K[t^(3/2)], normalised."""
    half = mp.mpf(1) / 2
    return half * (half + 1) * (series(half, big_l) + e7(moments([half]), big_l))


def radius(count, zeros, big_s, lower, real, big_l, counted):
    """b_chi, from the enclosed zeros on both sides of the axis, and the errors of lower order."""
    big_m, half = moments(zeros), mp.mpf(1) / 2
    tau = big_s - big_m(2)
    if count != "pi":
        return e8(big_m, big_l) + tau + lower
    at_half = e7(moments([half]), big_l)
    high = tau * k_of(big_l)
    pole = at_half / 2 if real and not counted else 0
    return e8(big_m, big_l) + high + lower + e7(big_m, big_l) + pole


def kept(f, big_n, big_k):
    """w(1), w(2), ...: the chance that each term is kept, by listing every outcome."""
    stops = Counter(big_n + sum(us) for us in itertools.product(range(f), repeat=big_k))
    return [
        Fraction(sum(ways for stop, ways in stops.items() if stop >= n), f**big_k)
        for n in range(1, max(stops) + 1)
    ]


def z3(f, big_n, big_k, big_t):
    kappa = 2 / (mp.pi * mp.sin(mp.pi / f))
    product = mp.fprod(kappa * (big_t + mp.mpf(1) / 2 + j) / big_n for j in range(big_k))
    return mp.sqrt(f * big_n) / (big_k - mp.mpf(1) / 2) * product


def big_omega(n):
    """The number of prime factors of n, with multiplicity."""
    p = next((p for p in range(2, n + 1) if n % p == 0), None)
    return 0 if p is None else 1 + big_omega(n // p)


def z4(weights, r, tail):
    """Both errors. `weights` takes the n of each term of the sum to w(n), and `tail` is (Z3)."""
    big_m = len(weights)
    value, slope = tail, 0
    for n, w in weights.items():
        e_n = (21 * big_omega(n) + big_m.bit_length() + 2) * U
        value += w / mp.sqrt(n) * (e_n + (r * mp.log(n)) ** 2 / 2)
        slope += w * mp.log(n) / mp.sqrt(n) * (e_n + (big_m + 64) * U)
    return value, slope


def z5(p, q, r, error, slope_error):
    return abs(p) + error < mp.mpf("0.98") * r * (abs(q) - slope_error)
