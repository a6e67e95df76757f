"""How often one class leads while another trails: the proven tables in data/extremes.

The *mirror image* is the event that the trailer is minus the leader. A table is a dictionary by
(leader, trailer). Its entries are balls, so that their sums and ratios are proven too.
"""

from flint import arb

from . import paths
from .baselines import baseline
from .characters import bias, totient, units
from .inputs import limits
from .runtime.errors import CheckFailed
from .storage import read_table
from .weightings import RAW, Weighting

Pair = tuple[int, int]

# Every race of 4 to 12 classes. For odd q, the race mod 2q is the race mod q again.
_MODULI = (5, 7, 8, 9, 11, 12, 13, 15, 16, 20, 21, 24, 28, 36)
_SYMBOLS = {"psi": "ψ", "pi": "π"}


def stored_extremes(q: int, counting: str) -> dict[Pair, arb]:
    """A ball for each (leader, trailer), proven under GRH and LI; or {} with no whole table."""
    return _read(q, counting, "table")


def stored_mirror(q: int, counting: str, *, integrated: bool = False) -> arb | None:
    """The density of the mirror image over all leaders, proven under GRH and LI.

    It comes from the most precise table that is stored, and is None if there is none.
    """
    weighting = limits.weighting(integrated)
    table = _read(q, counting, "mirror", weighting) or _read(q, counting, "table", weighting)
    return sum((table[a, q - a] for a in units(q)), arb(0)) if table else None


def mirror_by_modulus() -> list[dict[str, object]]:
    """The mirror image in every race of 4 to 12 classes, with a row for each modulus.

    For ψ and for π it has the density, proven to within 0.1%; its ratio to the baseline, in
    floating point; and whether minus the leader is the likeliest trailer, which is proven. For π
    that is asked of the leaders that are nonsquares.
    """
    rows = []
    for q in _MODULI:
        row: dict[str, object] = {"q": q, "classes": totient(q)}
        for counting, symbol in _SYMBOLS.items():
            share = stored_mirror(q, counting)
            if share is None or not share.rad() < 0.0005:  # rounding costs the other 0.05%
                raise CheckFailed(f"data/extremes lacks the mirror image for {symbol} mod {q}")
            expected = sum(baseline(q, counting, a, -a) for a in units(q))
            row[f"{symbol}: mirror image"] = f"{float(share):.1%}"
            row[f"{symbol}: over chance"] = f"{float(share) / expected:.2f}"
            row[f"{symbol}: likeliest"] = _is_likeliest(q, counting)
        rows.append(row)
    return rows


def _read(q: int, counting: str, kind: str, weighting: Weighting = RAW) -> dict[Pair, arb]:
    path = paths.DATA / f"extremes/mod{q}{weighting.mark('-integrated')}-{kind}-{counting}.csv"
    flags = " --mirror" * (kind == "mirror") + weighting.option
    command = f"primerace extremes {q}{flags} --counting {counting} *"
    rows = read_table(path, made_by=command) if path.exists() else []
    return {
        (int(row["leader"]), int(row["trailer"])): arb(row["lower"]).union(arb(row["upper"]))
        for row in rows
    }


def _is_likeliest(q: int, counting: str) -> str:
    if not (table := stored_extremes(q, counting)):
        return "–"
    wins = []
    for a in [1] if counting == "psi" else [a for a in units(q) if bias(q, a) > 0]:
        mirror, rivals = table[a, q - a], [table[a, b] for b in units(q) if b not in (a, q - a)]
        wins.append(all(mirror > rival for rival in rivals))
        if not (wins[-1] or any(mirror < rival for rival in rivals)):
            raise CheckFailed(f"the stored intervals mod {q} do not decide the likeliest trailer")
    return "yes" if all(wins) else "for some" if any(wins) else "no"
