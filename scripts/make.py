"""Install what a target needs into .venv, and run it: python scripts/make.py TARGET [ARGUMENTS].

The Makefile calls this. It needs only the standard library, and works without make.
"""

from __future__ import annotations  # an old Python must get as far as saying that it is too old

import hashlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
WINDOWS = os.name == "nt"
BIN = VENV / ("Scripts" if WINDOWS else "bin")
STAMP = VENV / "installed.txt"  # a digest of the dependency lists, then the extras installed
OLDEST = (3, 11)

# In a container one is often root, and Jupyter then asks for a flag.
AS_ROOT = "" if WINDOWS or os.getuid() else "--allow-root"
# The hook keeps a notebook that is merely opened from changing.
LAB_OPTIONS = (
    "--ServerApp.root_dir=. "
    "--FileContentsManager.pre_save_hook=primerace.notebooks.metadata.before_saving"
)
LINT = ["ruff check .", "ruff format --check .", "mypy"]
# The cells of a notebook stay together. The notebooks go first, so that no long job comes last.
SIDE_BY_SIDE = "--numprocesses auto --dist loadscope --no-loadscope-reorder"
# Each target's extras and commands. The user's arguments go to the last command.
TARGETS = {
    "setup": ("", ["primerace --version"]),
    "reproduce": ("", ["primerace reproduce"]),
    "theorems": ("", ["python -m primerace.theorems"]),
    "lint": ("test", LINT),
    "test": ("dask site test", [*LINT, f"pytest {SIDE_BY_SIDE}"]),
    "lab": ("lab", [f"jupyter lab {AS_ROOT} notebooks/00_overview.ipynb {LAB_OPTIONS}"]),
    "site": ("site", ["python scripts/build_site.py site"]),
    "bench": ("", ["python benchmarks/run.py"]),
}


def program(name: str) -> str:
    return str(BIN / (f"{name}.exe" if WINDOWS else name))


def environment() -> dict[str, str]:
    # Windows would otherwise read and print δ in a legacy code page.
    variables = dict(os.environ, PYTHONUTF8="1")
    variables["PATH"] = os.pathsep.join([str(BIN), os.environ.get("PATH", os.defpath)])
    # pip compiles nothing here, so without a cache every kernel would compile SciPy again.
    variables.pop("PYTHONDONTWRITEBYTECODE", None)
    return variables


def run(command: list[str]) -> None:
    subprocess.run(command, env=environment(), check=True)


def hand_over(command: list[str]) -> int:
    """Leave Ctrl-C, other signals and the exit status to the command."""
    if WINDOWS:  # its exec would return to the prompt at once
        signal.signal(signal.SIGINT, lambda *_: None)
        return subprocess.call(command, env=environment())
    os.execve(command[0], command, environment())


def create_venv() -> None:
    if sys.version_info < OLDEST:
        sys.exit("primerace needs Python 3.11 or later; try python3.11 scripts/make.py")
    is_new = not VENV.exists()
    STAMP.unlink(missing_ok=True)
    try:
        run([sys.executable, "-m", "venv", str(VENV)])
    except BaseException:
        if is_new:  # half of one would tie the next attempt to this Python
            shutil.rmtree(VENV, ignore_errors=True)
        raise


def install(extras: set[str]) -> None:
    if not all(os.path.exists(program(name)) for name in ("python", "pip")):
        create_venv()
    lists = (ROOT / "pyproject.toml").read_bytes() + (ROOT / "requirements.lock").read_bytes()
    digest = hashlib.sha256(lists).hexdigest()
    stamp = set(STAMP.read_text(encoding="utf-8").split()) if STAMP.exists() else set()
    present = stamp - {digest} if digest in stamp else None
    if present is not None and extras <= present:
        return
    project = f".[{','.join(sorted(extras))}]" if extras else "."
    print(f"pip install {project}", file=sys.stderr)
    STAMP.unlink(missing_ok=True)  # an interrupted pip can leave anything behind
    # Compiling every module takes longer than installing them, and few are ever imported.
    options = ["--quiet", "--no-compile", "--constraint", "requirements.lock"]
    run([program("python"), "-m", "pip", "install", *options, "--editable", project])
    STAMP.write_text(" ".join([digest, *sorted(extras.union(present or ()))]), encoding="utf-8")


def main(arguments: list[str]) -> int:
    if not arguments or arguments[0] not in TARGETS:
        print(f"usage: python scripts/make.py {'|'.join(TARGETS)} [ARGUMENTS]", file=sys.stderr)
        return 0 if arguments in (["-h"], ["--help"]) else 2
    extras, lines = TARGETS[arguments[0]]
    *first, last = ([program(name), *words] for name, *words in map(str.split, lines))
    os.chdir(ROOT)
    if arguments[0] == "test":  # each core has a test process, so idle threads would only spin
        os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    try:
        install(set(extras.split()))
        for command in first:
            run(command)
        return hand_over(last + arguments[1:])
    except subprocess.CalledProcessError as failure:  # the command has said why
        return failure.returncode
    except FileNotFoundError as problem:
        sys.exit(f"{problem}\nIf the clone has moved or .venv is damaged, delete .venv and retry.")
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
