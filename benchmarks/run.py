"""Measure speed and memory, and print the tables of docs/benchmarks.md.

With no section named, all but `long` and `sizes` run. A short time is a median. The
figures of a peer that is not installed are left out.
"""

import argparse
import math
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from pathlib import Path

from measure import Cost, machine, once, primerace, python, run
from primerace import race, zeros
from primerace.paper.theorem import estimate
from primerace.storage import write_atomically, write_table

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs/benchmarks.md"
Row = dict[str, str]

# Each list is the table between <!-- name --> and <!-- end --> in the page.
COMMANDS = {
    "digits": [f"density 11 --digits {digits}" for digits in (6, 12, 20, 30, 40, 50)],
    "moduli": [f"density {q} 2 --digits 10" for q in (5, 11, 101, 1009, 10007)],
    "commands": [
        "density 101 --digits 12",
        "density 1009 --digits 10",
        "race 4 3 1 --digits 30",
        "race 8 3 5 7 1 --digits 10",
        "race 11 8 6 10 2 7 --digits 6",
        "skewes --digits 30",
        "survey 3 200",
    ],
    "phenomena": [
        "extremes 11 1 10 --digits 6",
        "extremes 11 1 2 --digits 4",
        "extremes 11 1 10 --digits 9",
        "extremes 11 --digits 5",
        "extremes 13 1 12 --digits 4",
        "extremes 21 2 4 --counting pi",
        "density 11 8 --lag 0.5",
        "density 11 --lag 0.5",
        "density 11 8 --lag 0.5 --digits 8",
        "density 97 5 --lag 0.5",
    ],
    "integrated": [
        "density 11 --integrated --digits 10",
        "race 11 8 6 10 --integrated --digits 10",
        "race 199 2 3 5 --integrated --digits 10",
        "extremes 11 2 9 --counting pi --integrated --digits 3",
        "clock 11 --digits 4",
        "clock 11 --integrated --digits 2",
    ],
    "nonresidues": [
        "race 163 --nonresidues --digits 10",
        "race 1000003 --nonresidues --digits 10",
        "race 4849845 --nonresidues --digits 10",
        "race 111546435 --nonresidues --digits 12",
    ],
    "numbered": [
        "zeros zeta --nth 1000 --digits 30",
        "zeros zeta --nth 1000000 --digits 30",
        "zeros 5.2 --nth 1000 --digits 30",
        "zeros 5.2 --nth 100000 --digits 30",
    ],
    "explicit": [
        "standings 11 1e30",
        "standings 11 2.5e9",
        "standings 199 1e30",
        "crossings 11 --integrated --to 1e30",
        "crossings 11 --integrated --to 1e1000",
        "crossings 4 1 3 --integrated --to inf",
        "crossings 87 --nonresidues --integrated --to inf",
        "crossings 21 --nonresidues --from 4244500000000 --to 4244600000000",
    ],
    "reproduce": ["reproduce --only 0-8", "reproduce"],
    "long": [
        "density 11 --digits 100",
        "density 101 2 --digits 200",
        "race 3 2 1 --digits 60",
        "density 99991 2 --digits 10",
        "race 8 3 5 7 1 --digits 20",
        "race 11 8 6 10 2 7 --digits 12",
    ],
    "sizes": [
        "count 4 1e15",
        "count 101 4e12",
        "zeros 11 --height 1e5",
        "zeros 3 --height 1e6",
        "zeros 2003 --height 1",
        "leaders 997 --samples 1e6",
    ],
}
# Each command ends with its x, which the other program is given too.
PRIME_PEERS = {
    "count 11 1e11": "primesieve",
    "count 11 1e12": "primecount",
    "crossings 4 1 3 --to 1e9": "primesieve",
    "crossings 4 1 3 --to 1e10": "primesieve",
    "crossings 5 2 3 --to 1e10": "primesieve",
    "crossings 99991 1 2 --to 1e10": "primesieve",
    "crossings 5 2 3 --to 1e11": "primesieve",
    "crossings 11 --to 1e11": "primesieve",
    "crossings 100 --to 1e10": "primesieve",
    "crossings 997 --to 1e10": "primesieve",
}
SECTIONS = [*COMMANDS, "distribution", "enclosing", "theorems", "peers", "primes"]
# The 100,000th zero of ζ, to 30 decimal places.
ZETA_PEERS = {
    "mpmath": "import mpmath; mpmath.mp.dps = 36; print(mpmath.zetazero(100000).imag)",
    "FLINT": "import flint; flint.ctx.dps = 36; print(flint.acb.zeta_zero(100000).imag)",
}
LCALC = "lcalc -z 13950 --twist-primitive --start 11 --finish 11"


@cache
def cost_of(command: str) -> Cost:
    writes = command.startswith(("reproduce", "survey"))  # never over the committed results
    return primerace(f"{command} --out OUT" if writes else command)


@cache
def on_one_core(command: str) -> Cost:
    return primerace(f"{command} --workers 1", one_core=True)


@cache
def peer(command: str) -> float:
    words = command.split()
    return run(*words, one_core=True).seconds if shutil.which(words[0]) else math.nan


@cache
def lattice_sums() -> tuple[float, float]:
    """The seconds for our sum, and for SciPy's."""
    code = "import baselines; baselines.compare_lattice_sums()"
    timed = once(sys.executable, "-c", code, one_core=True)  # it takes its own medians
    fast, plain, difference = map(float, timed.output.split())
    if not difference < 1e-11:
        raise SystemExit(f"the two lattice sums differ by {difference}")
    return fast, plain


def pari(label: str, height: int, digits: int = 38) -> float:
    """The seconds for lfunzeros. PARI usually works to 38 digits, and at least to 19."""
    if not shutil.which("gp"):
        return math.nan
    q, number = label.split(".")
    function = "1" if q == "1" else f"[znstar({q}, 1), {number}]"
    with tempfile.TemporaryDirectory() as scratch:
        script = Path(scratch, "zeros.gp")
        lines = f"default(realprecision, {digits})\nprint(lfunzeros({function}, {height})); quit\n"
        script.write_text(lines, encoding="utf-8")
        return run("gp", "-q", "-f", "-s", "2G", str(script), one_core=True).seconds


def race_by_hand(digits: int) -> float:
    """The seconds for the shortest list of zeros, among some, that gives so many digits."""
    truth = float(race(4, 3, 1, digits=14))
    for count in (round(100 * 1.5**k) for k in range(14) if shutil.which("lcalc")):
        command = sys.executable, str(ROOT / "benchmarks/by_hand.py"), str(count)
        if abs(float(once(*command).output) - truth) < 10**-digits:
            return run(*command, one_core=True).seconds
    return math.nan


def figure(value: float) -> str:
    """Two significant figures, with no exponent."""
    return "" if math.isnan(value) else f"{Decimal(f'{value:.1e}'):f}"


def costs(cost: Cost) -> Row:
    memory = f"{cost.megabytes:.0f}" if cost.megabytes else ""
    return {"seconds": figure(cost.seconds), "MB": memory}


def against(task: str, cost: Cost, name: str, seconds: float) -> Row:
    return {
        "task": task,
        **costs(cost),
        "against": f"{name}, {'not installed' if math.isnan(seconds) else figure(seconds) + ' s'}",
        "ratio": figure(seconds / cost.seconds),
    }


def peers() -> Iterator[Row]:
    """Each job beside another program that does it, both on one core."""
    search = "from primerace.lzeros.search import compute_zeros; compute_zeros(11, 1e4)"
    yield against("zeros mod 11 to 10⁴", python(search, one_core=True), "lcalc", peer(LCALC))
    for label, height in (("5.2", 100), ("5.2", 1000), ("1.1", 1000)):
        command = f"zeros {label} --height {height} --digits 38"
        yield against(
            f"`{command}`", primerace(command, one_core=True), "PARI", pari(label, height)
        )
    command = "zeros zeta --nth 100000 --digits 30"
    for name, code in ZETA_PEERS.items():
        seconds = python(code, one_core=True).seconds
        yield against(f"`{command}`", on_one_core(command), name, seconds)
    fast, plain = lattice_sums()
    yield against("the paper's lattice sum S, with E3", Cost(fast, 0, ""), "SciPy", plain)
    for digits in (8, 11):
        command = f"race 4 3 1 --digits {digits}"
        ours = primerace(command, one_core=True)
        yield against(f"`{command}`", ours, "lcalc and SciPy", race_by_hand(digits))
    sampler = python("import baselines; baselines.plain_sampler(20_000_000)", one_core=True)
    yield against("`leaders 11`", primerace("leaders 11", one_core=True), "NumPy", sampler.seconds)


def enclosing() -> Iterator[Row]:
    """Many proven zeros, on one core."""
    for name, height in (("11", 2000), ("11.7", 1000)):
        command = f"zeros {name} --height {height} --digits 8"
        code = f"import baselines; baselines.sign_changes_by_flint({name!r}, {height})"
        seconds = python(code, one_core=True).seconds
        yield against(f"`{command}`", on_one_core(command), "FLINT", seconds)
    yield against(f"`{command}`", on_one_core(command), "PARI", pari(name, height, digits=19))


def distribution() -> Iterator[Row]:
    """One point of a proven cdf, and a hundred in one call."""
    law = "import primerace; primerace.distribution(11, {2: 5, 6: 1, 1: -6})"
    for points in ("10", "range(-40, 60)"):
        call = f"cdf({points}, digits=8)"
        yield {"call": f"`{call}`"} | costs(python(f"{law}.{call}"))


def real_primes() -> Iterator[Row]:
    for command, other in PRIME_PEERS.items():
        ours = on_one_core(command)
        yield against(f"`{command}`", ours, other, peer(f"{other} {command.split()[-1]} -t1"))


def check_a_long_list() -> Row:
    listed = zeros(11, 100_000).ordinates.items()
    lines = [f"{chi.number} {gamma:.8f}\n" for chi, gammas in listed for gamma in gammas]
    text = "".join(["character gamma\n", *lines])
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "zeros.csv").write_text(text, encoding="utf-8")
        cost = primerace(f"check-zeros {scratch}/zeros.csv --modulus 11")
    about = f"`check-zeros`, {len(text) / 1e6:.0f} MB, {len(lines):,} zeros"
    return {"command": about} | costs(cost)


def rows(section: str) -> Iterator[Row]:
    if section == "peers":
        yield from peers()
    if section == "enclosing":
        yield from enclosing()
    if section == "distribution":
        yield from distribution()
    if section == "primes":
        yield from real_primes()
    if section == "theorems":
        cost = run(sys.executable, "-m", "primerace.theorems")
        yield {"command": "`make theorems`"} | costs(cost)
    for command in COMMANDS.get(section, []):
        yield {"command": f"`{command}`"} | costs(cost_of(command))
    if section == "sizes":
        yield check_a_long_list()


def cost_by_digits() -> Iterator[tuple[str, float, float]]:
    """The route, digits and seconds of each point that notebook 09 draws."""
    for command in COMMANDS["digits"]:
        yield "power sums, proven", int(command.split()[-1]), cost_of(command).seconds
    for height in (2_000, 10_000, 50_000):
        cost = python(
            "from primerace.lzeros.search import compute_zeros as find\n"
            "from primerace.paper.theorem import estimate\n"
            f"listed = find(11, {height})\n"
            "print(max(estimate(listed, a).error for a in range(2, 11)))"
        )
        digits = -math.log10(2 * float(cost.output))
        yield "the paper's method, as in notebook 07", digits, cost.seconds
    if not math.isnan(peer(LCALC)):
        digits = -math.log10(2 * estimate(zeros(11, 10_000), 10).error)
        seconds = peer(LCALC) + 9 * lattice_sums()[1]  # one sum for each residue
        yield "the paper's method, with lcalc and SciPy", digits, seconds


def print_table(section: str) -> str:
    """Print each row as soon as it is measured, and give the whole table, with its machine."""
    table = ""
    for row in rows(section):
        lines = [row.values()] if table else [row, ["---"] * len(row), row.values()]
        text = "".join(f"| {' | '.join(cells)} |\n" for cells in lines)
        print(text, end="", flush=True)
        table += text
    caption = f"\n*{machine()}.*\n"
    print(caption)
    return table + caption


def around(section: str) -> tuple[str, str]:
    """The page before and after a section's table."""
    pattern = rf"(?s)(.*<!-- {section} -->\n).*?(<!-- end -->.*)"
    if not (found := re.fullmatch(pattern, PAGE.read_text(encoding="utf-8"))):
        raise SystemExit(f"{PAGE.name} needs the lines <!-- {section} --> and <!-- end -->")
    return found[1], found[2]


def record(section: str) -> None:
    around(section)  # a missing marker should not cost a measurement
    table = print_table(section)
    before, after = around(section)
    write_atomically(PAGE, (before + table + after).encode())
    if section == "digits":
        points = [
            {"route": route, "digits": f"{digits:.3g}", "seconds": figure(seconds)}
            for route, digits, seconds in cost_by_digits()
        ]
        write_table(ROOT / "data/benchmarks/cost_by_digits.csv", points, "make bench ARGS=--record")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=", ".join(SECTIONS))
    parser.add_argument("--record", action="store_true", help="write the tables into the page")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"unknown section {unknown.pop()}; choose from {', '.join(SECTIONS)}")
    for section in dict.fromkeys(
        arguments.sections or (s for s in SECTIONS if s not in ("long", "sizes"))
    ):
        if arguments.record:
            record(section)
        else:
            print_table(section)


if __name__ == "__main__":
    main()
