"""Proven densities: intervals that hold the truth, assuming GRH and LI and nothing else.

Every density here is a probability in one random model, and every probability is a sum of the
model's characteristic function φ over a lattice. φ is a product of Bessel functions over the
zeros. From the bottom up:

    rounding/    arithmetic in doubles whose rounding is bounded
    bessel/      the waves of a race, and the product of their Bessel functions
    forms        linear forms in the error terms
    chernoff     how rarely a form is large
    bounded      how large a form of the integrated race can ever be
    clock_phase  the phase of the lowest zero, and how far the race can stray from it
    result       an interval, and the `Density` that a user gets

    orthant/     the engine for "these forms are all positive"
    extremes/    the engine for "this class leads and that one trails"
    lagged/      the engine for two error terms at different times
    explicit/    the engine for the integrated race at a given x, which needs no LI

    questions, densities, races, combinations, leader_and_trailer, clock_density, standings, leads,
    cores        the public functions

Each engine for a density has the same five files. Of these, `planner` and `certifying` only choose;
the proof is in `bounds` and `enclosing`, and in the sums that they call.

    plan         the parameters of one computation; any choice gives a true interval
    planner      chooses them, in unchecked floating point
    bounds       one function for each error, with its formula and its number in docs/proofs/
    enclosing    `enclose` does the sum for a plan, and adds up the bounds
    certifying   `certify` plans, encloses, and tries again if the interval is too wide
"""
