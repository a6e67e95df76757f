"""How the notebooks are run. nbval checks their results."""

import io
import os
import re
import subprocess
import sys

import matplotlib
import matplotlib.pyplot as plt
import nbformat
import numpy as np
import papermill
import pytest
from nbclient import NotebookClient

from marks import slow
from pages import dead_links
from primerace import paths, zeros
from primerace.notebooks.catalogue import notebook_paths
from primerace.notebooks.execution import OwnKernel
from primerace.notebooks.metadata import before_saving
from primerace.notebooks.results import files_under
from primerace.plots import lattice_copies, quadrants, signed_sizes, use_style
from primerace.plots.error_bounds import product_errors, step_errors
from primerace.storage import read_table
from tables import check_tables

NOTEBOOKS = list(notebook_paths().values())
FIGURES = paths.CHECKOUT / "figures"


def shown(path):
    outputs = [o for cell in nbformat.read(path, 4).cells for o in cell.get("outputs", [])]
    return "\n".join(output.get("data", {}).get("text/markdown", "") for output in outputs)


def test_a_bad_parameter_shows_one_line():
    cells = [nbformat.v4.new_code_cell("from primerace.notebooks import begin; begin(T=-1)")]
    notebook = nbformat.v4.new_notebook(cells=cells)
    NotebookClient(notebook, allow_errors=True, kernel_manager_class=OwnKernel).execute()
    (error,) = cells[0].outputs
    assert error.traceback == ["InputError: T must be above 0 and at most 100,000, not -1"]


@pytest.mark.parametrize(("kernel", "is_as_before"), [("python3", True), ("mine", False)])
def test_a_notebook_that_was_only_opened_is_saved_as_it_was(kernel, is_as_before):
    notebook = nbformat.read(NOTEBOOKS[1], 4)
    notebook.metadata.kernelspec.update(name=kernel, display_name="Python 3 (ipykernel)")
    notebook.metadata.language_info.update(version="3.12.1", file_extension=".py")
    before_saving(model={"type": "notebook", "content": notebook}, path="x.ipynb")
    assert (notebook == nbformat.read(NOTEBOOKS[1], 4)) == is_as_before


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


@pytest.mark.slow
def test_the_users_settings_change_no_byte(cli, tmp_path):
    out_of_date = "text.color: white\ntext.usetex: True\nno.such.key: 1\n"
    files = {
        "matplotlibrc": out_of_date,
        "elsewhere/matplotlibrc": out_of_date,
        "matplotlib/matplotlibrc": out_of_date,
        "matplotlib/stylelib/default.mplstyle": out_of_date,
        "ipython/profile_default/startup/mine.py": "from numpy import *",
        "ipython/profile_default/ipython_config.py": "c.InteractiveShellApp.exec_lines = ['max=0']",
        "ipython/profile_default/ipython_kernel_config.py": "raise SystemExit",
        "jupyter/jupyter_config.py": "raise SystemExit",
        "jupyter/kernels/python3/kernel.json": '{"argv": ["false"], "display_name": "mine"}',
        "startup.py": "from numpy import *",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    places = {"MATPLOTLIBRC": "elsewhere", "MPLCONFIGDIR": "matplotlib", "IPYTHONDIR": "ipython"}
    places |= {"JUPYTER_CONFIG_DIR": "jupyter", "JUPYTER_PATH": "jupyter"}
    places |= {"PYTHONSTARTUP": "startup.py"}
    environment = os.environ | {name: str(tmp_path / place) for name, place in places.items()}
    environment |= {"MPLBACKEND": "Qt4Agg", "JUPYTER_DEFAULT_PROVISIONER_NAME": "mine"}
    command = [sys.executable, "-m", "primerace", "reproduce", "--only", "1", "--out", "theirs"]
    result = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert result.returncode == 0 and "matplotlibrc" not in result.stderr, result.stderr
    assert cli("reproduce", "--only", 1, "--out", tmp_path / "ours")[0] == 0
    assert files_under(tmp_path / "theirs") == files_under(tmp_path / "ours")


def test_the_style_replaces_the_readers_own():
    with matplotlib.rc_context({"text.color": "white", "text.usetex": True}):
        use_style()
        assert (plt.rcParams["text.color"], plt.rcParams["text.usetex"]) == ("black", False)


@pytest.mark.parametrize(
    "draw",
    [
        lambda axes, x, values: quadrants(axes, x, values, 0.2),
        lambda axes, x, values: lattice_copies(axes, x, values, 7),
        lambda axes, x, values: signed_sizes(axes, x, values, 8),
    ],
    ids=["quadrants", "lattice_copies", "signed_sizes"],
)
def test_the_last_bit_of_a_density_changes_no_pixel(draw):
    x = np.linspace(-3, 3, 20)
    density, pictures = 0.0371 * np.exp(-(x[:, None] ** 2) - x**2), set()
    for _ in range(6):
        density = np.nextafter(density, 1)
        figure, picture = matplotlib.figure.Figure((2, 2)), io.BytesIO()
        draw(figure.subplots(), x, density)
        figure.savefig(picture, format="raw")
        pictures.add(picture.getvalue())
    assert len(pictures) == 1


def test_rounding_noise_moves_no_measured_error():
    def drawn(errors):
        x = np.arange(1.0, 4)
        figures = product_errors(x, errors, errors, (x, x)), step_errors((x, x), (x, errors), 1)
        heights = [line.get_ydata() for figure in figures for line in figure.axes[0].lines]
        plt.close("all")
        return np.concatenate(heights)

    errors = np.array([3.9e-14, 1.234e-12, 1.16e-8])
    assert np.array_equal(drawn(errors), drawn(errors + 1e-16))
    assert drawn(errors)[3:6] == pytest.approx(errors, rel=0.05, abs=0)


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
    check_tables(tmp_path / "data/tables", zeros(15, 2000))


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
