"""How the notebooks are run. nbval checks their results."""

import re
import subprocess
import sys

import nbformat
import papermill
import pytest

from marks import slow
from pages import dead_links
from primerace import paths, zeros
from primerace.notebooks.catalogue import notebook_paths
from primerace.notebooks.execution import OwnKernel
from primerace.notebooks.results import files_under
from primerace.storage import read_table

NOTEBOOKS = list(notebook_paths().values())
FIGURES = paths.CHECKOUT / "figures"


def shown(path):
    outputs = [o for cell in nbformat.read(path, 4).cells for o in cell.get("outputs", [])]
    return "\n".join(output.get("data", {}).get("text/markdown", "") for output in outputs)


def test_a_changed_digit_fails_nbval(tmp_path):
    text = (paths.NOTEBOOKS / "00_overview.ipynb").read_text()
    (tmp_path / "changed.ipynb").write_text(text.replace("0.185611773398", "0.185611773399"))
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "changed.ipynb"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 1 and "1 failed" in result.stdout


@pytest.mark.slow
def test_files_are_byte_identical_with_one_worker_or_two(cli, tmp_path):
    for workers in (1, 2):
        out = tmp_path / str(workers)
        assert cli("reproduce", "--only", "1,3", "--workers", workers, "--out", out)[0] == 0
    assert "figures/variance_shares.pdf" in files_under(tmp_path / "1")
    assert files_under(tmp_path / "1") == files_under(tmp_path / "2")


def test_the_theorem_for_another_modulus(cli, tmp_path):
    status, output, _ = cli(
        "reproduce", "--modulus", 15, "-p", "T", 2000, "--only", 7, "--out", tmp_path
    )
    assert status == 0 and "mod 15" in output and "0.26615" in output


@pytest.mark.slow
def test_another_modulus(cli, tmp_path):
    before = {path: path.stat().st_mtime_ns for path in [*FIGURES.iterdir(), *NOTEBOOKS]}
    status, output, _ = cli(
        "reproduce", "--modulus", 15, "-p", "T", 2000, "-p", "digits", 12, "--out", tmp_path
    )
    assert status == 0 and "mod 15" in output and "0.26615" in output
    made = sorted(tmp_path.glob("notebooks/*"))
    assert [path.name for path in made] == [path.name for path in NOTEBOOKS[1:11]]
    assert not any(re.search(r"mod 11|\b11\.(7|10)\b|1\.23118", shown(path)) for path in made)
    assert read_table(tmp_path / "data/tables/proven_densities.csv")[0][
        "δ++, proven to ± 1e-12"
    ].startswith("0.26615583529")
    assert all(path.stat().st_mtime_ns == stamp for path, stamp in before.items())
    assert "(../manual/docs/" in made[-1].read_text(encoding="utf-8") and dead_links(tmp_path) == []


@pytest.mark.slow
def test_the_readers_own_zeros_reach_the_later_notebooks(cli, tmp_path):
    path = tmp_path / "mine.csv"
    lines = [
        f"{chi.label},{g:.8f}" for chi, gammas in zeros(11, 1510).ordinates.items() for g in gammas
    ]
    path.write_text("\n".join(["character,gamma", *lines]))
    assert (
        cli("reproduce", "--only", "2,7", "--zeros", path, "-p", "T", 1500, "--out", tmp_path)[0]
        == 0
    )
    assert "read from your files" in shown(tmp_path / "notebooks/02_zeros.ipynb")
    assert "mine.csv" in (tmp_path / "notebooks/07_densities.ipynb").read_text()
    assert float(read_table(tmp_path / "data/tables/densities.csv")[0]["δ++"]) == pytest.approx(
        0.218290, abs=1e-6
    )


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [({"epsilom": 0.1}, "did you mean epsilon"), slow({"C": 300}, "b̂₁·ε²C² < 1")],
)
def test_plain_papermill_stops_on_a_bad_parameter(tmp_path, parameters, cause):
    with pytest.raises(papermill.PapermillExecutionError, match=cause):
        papermill.execute_notebook(
            paths.NOTEBOOKS / "06_product_error.ipynb",
            tmp_path / "out.ipynb",
            parameters,
            kernel_manager_class=OwnKernel,
            progress_bar=False,
        )
