"""What the survey records about one modulus."""

from collections.abc import Iterable, Mapping

from ..certified.densities import quadrant_question
from ..certified.questions import answer
from ..certified.races import race_question
from ..characters import units
from ..inputs import limits
from ..lzeros.store import first_zeros
from ..lzeros.table import DECIMALS, amplitudes
from ..paper.model import one_zero_model
from ..paths import source_digest
from ..sums import covariance

# Taken now, since a Dask worker goes on running this code after its files have been upgraded.
SOURCE_DIGEST = source_digest()


def rows_of_modulus(q: int, digits: int) -> list[dict[str, object]]:
    """One row for each unit a ≠ 1; docs/formats.md describes the columns."""
    if is_twice_odd(limits.modulus(q)):
        return doubled(rows_of_modulus(q // 2, digits))
    residues = units(q)[1:]
    questions = [quadrant_question(q, a, 1, "++") for a in residues]
    questions += [race_question(q, (a, 1), "pi") for a in residues]
    answers = answer(q, questions, digits)
    zeros = first_zeros(q, 1)
    gammas, (chi,) = zeros.lowest(1)
    variance, rows = covariance(q), []
    for a, quadrant, race in zip(residues, answers, answers[len(residues) :], strict=False):
        row: dict[str, object] = {"modulus": q, "residue": a}
        for name, result in (("plus_plus", quadrant), ("race", race)):
            row[name] = f"{result.value:f}"
            row[f"{name}_lower"], row[f"{name}_upper"] = f"{result.lower:f}", f"{result.upper:f}"
        model = one_zero_model(zeros, a)
        floats = {
            "variance": variance,
            "covariance": covariance(q, a),
            "lowest_zero": gammas[0],
            "lowest_zero_share": amplitudes(gammas)[0] ** 2 / 2 / variance,
            "model": model,
            "model_error": model - float(quadrant),
        }
        row["lowest_zero_character"] = f"chi_{chi.label}"  # bare, a spreadsheet reads 11.10 as 11.1
        rows.append(row | {name: f"{value:.{DECIMALS}f}" for name, value in floats.items()})
    return rows


def is_twice_odd(q: int) -> bool:
    return q % 4 == 2


def doubled(rows: Iterable[Mapping[str, object]]) -> list[dict[str, object]]:
    """The rows for 2m from those for an odd m. It is the same race, with odd names for classes."""
    renamed = {}
    for row in rows:
        m, a = int(str(row["modulus"])), int(str(row["residue"]))
        number = int(str(row["lowest_zero_character"]).partition(".")[2])
        a, number = (n if n % 2 else n + m for n in (a, number))
        names = {"modulus": 2 * m, "residue": a, "lowest_zero_character": f"chi_{2 * m}.{number}"}
        renamed[a] = {**row, **names}
    return [renamed[a] for a in sorted(renamed)]
