"""Measure speed and memory. Every ratio compares two timings from this one run.

    python benchmarks/run.py [targets] [growth] [sizes] [--record]

With no section named, `targets` and `growth` run. --record rewrites the tables in
docs/benchmarks.md, and the timings that notebook 09 draws. The peers lcalc and primesieve are
Debian's packages lcalc and primesieve-bin; without them their ratios are left blank.
"""

import argparse
import math
import re
import shutil
import tempfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from measure import Cost, primerace, python, run
from primerace import zeros
from primerace.paper.theorem import estimate
from primerace.storage import write_atomically, write_table

ROOT = Path(__file__).resolve().parents[1]
Row = dict[str, str]
digit_costs: list[dict[str, object]] = []


@cache
def peer(command: str, repeat: int = 1) -> float:
    words = command.split()
    return run(*words, one_core=True, repeat=repeat).seconds if shutil.which(words[0]) else math.nan


def lcalc() -> float:
    return peer("lcalc -z 13950 --twist-primitive --start 11 --finish 11")


@cache
def lattice_sums() -> list[float]:
    code = "import baselines; baselines.compare_lattice_sums()"
    return [float(word) for word in python(code, one_core=True).output.split()]


def costs(cost: Cost) -> Row:
    memory = f"{cost.megabytes:.0f}" if cost.megabytes else ""
    return {
        "seconds": f"{cost.seconds:.3g}" if cost.seconds < 100 else f"{cost.seconds:.0f}",
        "MB": memory,
    }


def against(task: str, cost: Cost, name: str, seconds: float, target: float) -> Row:
    ratio = seconds / cost.seconds
    known = not math.isnan(ratio)
    return (
        {"task": task}
        | costs(cost)
        | {
            "against": f"{name}, {seconds:.3g} s" if known else f"{name} is not installed",
            "times as fast": f"{ratio:.3g}" if known else "",
            "target": f"{target:.3g}",
            "met": ("yes" if ratio >= target else "NO") if known else "",
        }
    )


def targets() -> Iterator[Row]:
    search = "from primerace.lzeros.search import compute_zeros; compute_zeros(11, 1e4)"
    yield against(
        "zeros mod 11 to 10⁴, one core",
        python(search, one_core=True, repeat=3),
        "lcalc",
        lcalc(),
        20,
    )
    fast, plain, difference = lattice_sums()
    if not difference < 1e-11:
        raise SystemExit(f"the two lattice sums differ by {difference}")
    yield against(
        f"S and E3, one core; they differ by {difference:.0e}",
        Cost(fast, 0, ""),
        "SciPy",
        plain,
        200,
    )
    for command, target, repeat in (
        ("density 11 --digits 12", 35, 5),
        ("density 11 --digits 30", 7, 3),
        ("density 11 --digits 50", 1, 1),
        ("density 101 --digits 12", 2, 1),
        ("density 1009 2 --digits 10", 0.5, 1),
        ("race 4 3 1 --digits 30", 3, 1),
    ):
        yield against(f"`{command}`", primerace(command, repeat=repeat), "lcalc", lcalc(), target)
    sieve = peer("primesieve 1e10 -t1", repeat=3)
    for command in ("count 11 1e10 --workers 1", "count 11 1e10"):
        yield against(f"`{command}`", primerace(command), "primesieve", sieve, 1 / 15)
    plain = python("import baselines; baselines.plain_sampler(20_000_000)", one_core=True).seconds
    yield against(
        "`leaders 11`, one core", primerace("leaders 11", one_core=True), "NumPy", plain, 3
    )
    # Alternating the runs keeps a slow spell of the machine from falling on one side.
    runs = [primerace(f"survey 50 70 --out OUT --workers {workers}") for workers in (1, 2) * 3]
    one, two = sorted(runs[0::2])[1], sorted(runs[1::2])[1]
    yield against("`survey 50 70`, two workers", two, "one worker", one.seconds, 1.7)


def growth() -> Iterator[Row]:
    for digits in (6, 12, 20, 30, 40, 50):
        cost = primerace(f"density 11 --digits {digits}")
        note_digits("power sums, proven", digits, cost.seconds)
        yield {"command": f"`density 11 --digits {digits}`"} | costs(cost)
    for q in (5, 11, 101, 1009, 10007):
        yield {"command": f"`density {q} 2 --digits 10`"} | costs(
            primerace(f"density {q} 2 --digits 10")
        )
    for only in ("0-8", "9", "10", "11", "12"):
        yield {"command": f"`reproduce --only {only}`"} | costs(
            primerace(f"reproduce --only {only} --out OUT")
        )
    for height in (2_000, 10_000, 50_000):
        cost = python(
            "from primerace.lzeros.search import compute_zeros as find\n"
            "from primerace.paper.theorem import estimate\n"
            f"listed = find(11, {height})\n"
            "print(max(estimate(listed, a).error for a in range(2, 11)))"
        )
        note_digits(
            "the paper's method, as in notebook 07",
            -math.log10(2 * float(cost.output)),
            cost.seconds,
        )
    if not math.isnan(lcalc()):
        digits = -math.log10(2 * estimate(zeros(11, 10_000), 10).error)
        note_digits(
            "the paper's method, with lcalc and SciPy", digits, lcalc() + 9 * lattice_sums()[1]
        )


def note_digits(route: str, digits: float, seconds: float) -> None:
    digit_costs.append({"route": route, "digits": f"{digits:.3g}", "seconds": f"{seconds:.3g}"})


def sizes() -> Iterator[Row]:
    """Ten times the usual size of each input, and some of the limits."""
    for command in (
        "zeros 11 --height 1e5",
        "zeros 3 --height 1e6",
        "zeros 9973 --height 1",
        "density 11 --digits 100",
        "density 101 2 --digits 200",
        "race 3 2 1 --digits 60",
        "density 1009 --digits 10",
        "density 99991 2 --digits 10",
        "count 11 1e11",
        "leaders 11 --samples 2e8",
        "leaders 997 --samples 1e6",
    ):
        yield {"command": f"`{command}`"} | costs(primerace(command))
    with tempfile.TemporaryDirectory() as scratch:
        listed = zeros(11, 100_000).ordinates.items()
        text = "".join(f"{chi.number} {gamma:.8f}\n" for chi, gammas in listed for gamma in gammas)
        Path(scratch, "zeros.csv").write_text("character gamma\n" + text)
        cost = primerace(f"check-zeros {scratch}/zeros.csv --modulus 11")
        yield {
            "command": f"`check-zeros`, {len(text) / 1e6:.0f} MB, {text.count(chr(10)):,} zeros"
        } | costs(cost)


def main() -> None:
    sections = {section.__name__: section for section in (targets, growth, sizes)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("sections", nargs="*", default=["targets", "growth"])
    parser.add_argument("--record", action="store_true")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(sections):
        parser.error(f"unknown section {unknown.pop()}")
    for name in arguments.sections:
        lines: list[str] = []
        for row in sections[name]():
            new = [list(row), ["---"] * len(row), list(row.values())][2 * bool(lines) :]
            lines += ["| " + " | ".join(cells) + " |" for cells in new]
            print(*lines[-len(new) :], sep="\n", flush=True)
        print()
        if arguments.record:
            page, table = ROOT / "docs/benchmarks.md", "\n".join(lines)
            text = re.sub(
                rf"(?s)(<!-- {name} -->\n).*?(<!-- end -->)", rf"\1{table}\n\2", page.read_text()
            )
            write_atomically(page, text.encode())
    if arguments.record and digit_costs:
        write_table(
            ROOT / "data/benchmarks/cost_by_digits.csv", digit_costs, "make bench ARGS=--record"
        )


if __name__ == "__main__":
    main()
