"""Spoil the proof code in one small way at a time, and see that its tests notice.

    python scripts/mutate.py [FILE[:FUNCTION] …]

The files are relative to lib/primerace/. It fails if a mutant survives that harmless_mutants.toml
does not excuse, or if an excuse is not needed. No file is changed: each mutant lives in a forked
process, so this does not run on Windows. See docs/proofs/testing.md.
"""

import ast
import copy
import gc
import importlib
import linecache
import os
import re
import resource
import shutil
import signal
import sys
import tempfile
import threading
import time
import tomllib
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path
from types import CodeType, FunctionType

import psutil
import pytest

ROOT = Path(__file__).resolve().parents[1]
LIBRARY = ROOT / "lib/primerace"
EXCUSES = ROOT / "scripts/harmless_mutants.toml"
PROOF_CODE = (
    "certified/**/*.py lzeros/*.py lfunctions/*.py "
    "balls.py characters.py inputs/points.py phases.py real_characters.py sums.py weightings.py"
)
LEFT_OUT = "__init__ planner costs forecast hardy trigsum"  # what these compute is only a guess
# Each file is tried on the tests of the first row that names it.
TESTS = [
    (
        "certified/densities certified/leader_and_trailer certified/questions certified/races "
        "certified/combinations certified/orthant/certifying certified/lagged/certifying "
        "certified/lagged/lag",
        ["test_formulas_questions.py", "test_exact_answers.py"],
    ),
    (
        "balls characters sums certified/cubes inputs/points "
        "lfunctions/hurwitz lzeros/ordinates lzeros/search lzeros/store lzeros/table",
        ["test_formulas_foundations.py"],
    ),
    (
        "phases lzeros/dirichlet_sums certified/leads certified/standings "
        "certified/explicit/band certified/explicit/bounds certified/explicit/cells "
        "certified/explicit/counted certified/explicit/formula certified/explicit/search "
        "certified/explicit/sides certified/explicit/store",
        ["test_formulas_explicit.py"],
    ),
    (
        "certified/cores certified/explicit/for_ever certified/explicit/stray",
        ["test_formulas_for_ever.py"],
    ),
    (
        "lzeros/enclosing certified/rounding/logarithms",
        ["test_formulas.py", "test_formulas_extremes.py", "test_formulas_explicit.py"],
    ),
]
OTHER_TESTS = ["test_formulas.py", "test_formulas_extremes.py"]
LARGEST_MODULUS = 8  # of the exact answers that are tried; the others take most of the time


def proof_files():
    paths = (path for pattern in PROOF_CODE.split() for path in sorted(LIBRARY.glob(pattern)))
    return [p.relative_to(LIBRARY).as_posix() for p in paths if p.stem not in LEFT_OUT.split()]


def tests_of(file):
    rows = (tests for names, tests in TESTS if file.removesuffix(".py") in names.split())
    return next(rows, OTHER_TESTS)


def both_ways(*pairs):
    return dict(pairs) | {b: a for a, b in pairs}


OPERATORS = both_ways((ast.Add, ast.Sub), (ast.Mult, ast.Div))
COMPARISONS = both_ways(
    (ast.Lt, ast.GtE),
    (ast.Gt, ast.LtE),
    (ast.Eq, ast.NotEq),
    (ast.In, ast.NotIn),
    (ast.Is, ast.IsNot),
)
NAMES = both_ways(
    ("min", "max"),
    ("minimum", "maximum"),
    ("any", "all"),
    ("floor", "ceil"),
    ("lower", "upper"),
    ("abs_lower", "abs_upper"),
    ("log_below", "log_above"),
    ("real", "imag"),
    ("sin", "cos"),
    ("sinh", "cosh"),
)
DROPPED_CALLS = {"abs", "conj", "conjugate", "sqrt"}
TYPES = ("annotation", "returns")  # the fields of a node that hold one


def changed(node, **fields):
    twin = copy.copy(node)
    vars(twin).update(fields)
    return twin


def replacements(node):
    """What may stand in place of one node."""
    match node:
        case ast.BinOp(left, op, right):
            yield left
            if isinstance(op, ast.Add | ast.Mult):
                yield right
            if type(op) in OPERATORS:
                yield changed(node, op=OPERATORS[type(op)]())
        case ast.AugAssign(_, op):
            yield ast.Pass()
            if type(op) in OPERATORS:
                yield changed(node, op=OPERATORS[type(op)]())
        case ast.UnaryOp(_, operand):
            yield operand
        case ast.BoolOp(_, values):
            yield from values
        case ast.Compare(_, ops):
            yield ast.Constant(True)
            yield ast.Constant(False)
            for i, op in enumerate(ops):
                yield changed(node, ops=[*ops[:i], COMPARISONS[type(op)](), *ops[i + 1 :]])
        case ast.IfExp(test, body, orelse) if not isinstance(test, ast.Compare):
            yield from (body, orelse)
        case ast.Raise() | ast.Expr(ast.Call()):
            yield ast.Pass()
        case ast.Constant(number) if type(number) is int:
            yield from map(ast.Constant, (number + 1, number - 1))
        case ast.Constant(number) if type(number) is float:
            yield from map(ast.Constant, (2 * number, number / 2) if number else (1.0,))
        case ast.Attribute(_, name) if name in NAMES:
            yield changed(node, attr=NAMES[name])
        case ast.Call(ast.Name(name)) if name in NAMES:
            yield changed(node, func=ast.Name(NAMES[name], ast.Load()))
        case ast.Call(ast.Name(name) | ast.Attribute(_, name), arguments) if name in DROPPED_CALLS:
            yield arguments[0] if arguments else node.func.value


@dataclass
class Mutant:
    file: str
    function: str  # its qualified name; or the names that a line of constants defines
    path: list[ast.AST]  # from the module down to the node that is replaced
    new: ast.AST

    def swap(self, old, new):
        parent = self.path[-2]
        for name, field in ast.iter_fields(parent):
            if field is old:
                setattr(parent, name, new)
            elif isinstance(field, list):
                field[:] = [new if each is old else each for each in field]

    def __str__(self):
        """A number or a name is shown with what surrounds it."""
        plain = ast.Constant | ast.Attribute | ast.UnaryOp | ast.keyword | ast.Slice
        around = [
            node for node in self.path if not hasattr(node, "body") or isinstance(node, ast.expr)
        ]
        shown = next((node for node in reversed(around) if not isinstance(node, plain)), around[0])
        old, before = self.path[-1], ast.unparse(shown).strip()
        self.swap(old, self.new)
        after = ast.unparse(self.new if shown is old else shown).strip()
        self.swap(self.new, old)
        return f"{self.function}: {before} => {after}"

    def descriptions(self):
        """What an excuse may name: this very change, any code around it, or the function."""
        around = (n for n in self.path if isinstance(n, ast.expr) or not hasattr(n, "body"))
        return [str(self), self.function, *(f"{self.function}: {ast.unparse(n)}" for n in around)]

    @property
    def is_constant(self):
        return isinstance(self.path[1], ast.Assign)

    @property
    def lines(self):
        statement = next(node for node in reversed(self.path) if isinstance(node, ast.stmt))
        return range(statement.lineno, self.path[-1].end_lineno + 1)

    def apply(self, functions):
        """Change the code of this process."""
        self.swap(self.path[-1], ast.copy_location(self.new, self.path[-1]))
        tree, filename = ast.fix_missing_locations(self.path[0]), str(LIBRARY / self.file)
        if self.is_constant:
            rebind_constants(self.file, tree)
        else:
            code = compile(tree, filename, "exec")
            for name in self.function.split("."):  # the last of that name, after any overloads
                *_, code = (c for c in code.co_consts if type(c) is CodeType and c.co_name == name)
            functions[filename, self.function, code.co_firstlineno].__code__ = code


def module_of(file):
    return importlib.import_module("primerace." + file.removesuffix(".py").replace("/", "."))


def rebind_constants(file, tree):
    """Run a module's assignments again, and pass the changes on to those who imported them."""
    names = vars(module_of(file))
    before = dict(names)
    assignments = [node for node in tree.body if isinstance(node, ast.Assign)]
    exec(compile(ast.Module(assignments, []), file, "exec"), names)
    for title, module in list(sys.modules.items()):
        if title.startswith("primerace."):
            shared = [name for name in before if vars(module).get(name, ...) is before[name]]
            vars(module).update({name: names[name] for name in shared})


def mutants_of(file):
    """Those of the bodies of functions, and of constants. Messages and types are left alone."""

    def within(function, path):
        yield from (Mutant(file, function, path, new) for new in replacements(path[-1]))
        if not isinstance(path[-1], ast.Raise | ast.JoinedStr):
            for child in ast.iter_child_nodes(path[-1]):
                if all(child is not getattr(path[-1], name, None) for name in TYPES):
                    yield from within(function, [*path, child])

    def among(prefix, path):
        for node in path[-1].body:
            if isinstance(node, ast.ClassDef):
                yield from among(f"{node.name}.", [*path, node])
            elif isinstance(node, ast.FunctionDef):
                for statement in node.body:
                    yield from within(prefix + node.name, [*path, node, statement])
            elif isinstance(node, ast.Assign) and not prefix:
                names = ast.unparse(node.targets[0]).strip("()")
                if names.isupper():
                    yield from within(names, [*path, node])

    return among("", [ast.parse((LIBRARY / file).read_text(encoding="utf-8"))])


class Runner:
    """A pytest plugin. It learns which tests reach each line, and runs those on each mutant."""

    def __init__(self, mutants, scratch):
        self.mutants, self.scratch = mutants, scratch
        self.tests_at, self.seconds, self.last_killer = defaultdict(set), {}, {}
        self.is_child, self.survivors = False, None

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, call):
        if self.is_child and call.excinfo:
            os._exit(1)

    def pytest_report_teststatus(self, report):
        return ("passed", "", "") if report.passed else None  # no dots

    def pytest_collection_modifyitems(self, items):
        for test in [test for test in items if test.path.name == "test_exact_answers.py"]:
            if test.callspec.params.get("q", 0) > LARGEST_MODULUS:
                items.remove(test)

    def pytest_runtestloop(self, session):
        modules = {module_of(f).__name__ for f in [*proof_files(), *(m.file for m in self.mutants)]}
        objects = gc.get_objects()
        self.functions = {
            (f.__code__.co_filename, f.__qualname__, f.__code__.co_firstlineno): f
            for f in objects
            if type(f) is FunctionType
        }
        self.caches = [
            each
            for each in objects
            if type(each).__name__ == "_lru_cache_wrapper" and each.__module__ in modules
        ]
        for test in session.items:
            self.trace(test)
        if session.items and not session.testsfailed:
            gc.freeze()
            self.survivors = [mutant for mutant in self.mutants if self.survives(mutant)]
        return True

    def run(self, test):
        test.config.hook.pytest_runtest_protocol(item=test, nextitem=None)

    def trace(self, test):
        def record(frame, event, _):
            if frame.f_code.co_filename.startswith(library):
                self.tests_at[frame.f_code.co_filename, frame.f_lineno].add(test)
                return record

        library = str(LIBRARY)
        sys.settrace(record)
        threading.settrace(record)
        self.run(test)
        threading.settrace(None)
        sys.settrace(None)
        self.forget()
        start = time.process_time()
        self.run(test)  # again, now that what it expects is cached
        self.seconds[test] = time.process_time() - start
        self.forget()

    def forget(self):
        for cache in self.caches:
            cache.cache_clear()
        for folder in self.scratch.iterdir():
            folder.unlink() if folder.is_symlink() else shutil.rmtree(folder)

    def tests_for(self, mutant):
        filename = str(LIBRARY / mutant.file)
        near = {t for line in mutant.lines for t in self.tests_at.get((filename, line), ())}
        tests = near
        if mutant.is_constant:  # its own file may make other constants from it
            near = {t for (f, _), tests in self.tests_at.items() if f == filename for t in tests}
            name = re.compile(rf"\b({mutant.function.replace(', ', '|')})\b")
            uses = (place for place in self.tests_at if name.search(linecache.getline(*place)))
            tests = near.union(*(self.tests_at[place] for place in uses))
        tests = [test for test in tests if test.path.name in tests_of(mutant.file)]
        last = self.last_killer.get((mutant.file, mutant.function))
        return sorted(tests, key=lambda t: (t is not last, t not in near, self.seconds[t]))

    def survives(self, mutant):
        tests = self.tests_for(mutant)
        reader, writer = os.pipe()
        if not (child := os.fork()):
            try:
                self.is_child = True
                os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
                sys.stdout = sys.stderr
                if sys.platform == "linux":
                    most = psutil.Process().memory_info().vms + 2**30
                    resource.setrlimit(resource.RLIMIT_AS, (most, most))
                mutant.apply(self.functions)
                for test in tests:
                    os.write(writer, b".")
                    # An endless loop is noticed too. This counts only the time on a processor.
                    signal.setitimer(signal.ITIMER_PROF, 0.5 + 10 * self.seconds[test])
                    self.run(test)
                os._exit(0)
            finally:
                os._exit(1)
        os.close(writer)
        with open(reader, "rb") as pipe:
            begun = len(pipe.read())
        killed = os.waitpid(child, 0)[1] != 0
        if killed and begun:
            self.last_killer[mutant.file, mutant.function] = tests[begun - 1]
        self.forget()
        return not killed


def matches(excuse, descriptions):
    pattern = ".*".join(map(re.escape, excuse.split("…")))
    return any(re.fullmatch(pattern, each) for each in descriptions)


def report(mutants, survivors, whole_files):
    """Print the counts, and whatever needs attention. Returns whether nothing does."""
    kinds = tomllib.loads(EXCUSES.read_text(encoding="utf-8"))
    excuses = [(kind, f, e) for kind, files in kinds.items() for f in files for e in files[f]]
    counts, used = Counter(), set()
    for mutant in survivors:
        descriptions = mutant.descriptions()
        found = [e for e in excuses if e[1] in (mutant.file, "…") and matches(e[2], descriptions)]
        used.update(found)
        counts[found[0][0] if found else "NOT EXCUSED"] += 1
        if not found:
            print(f"{mutant.file}:{mutant.path[-1].lineno} {mutant}")
    needless = [each for each in excuses if each[1] in whole_files and each not in used]
    for _, file, excuse in needless:
        print(f"{file} has no survivor like {excuse}")
    print(f"{len(mutants):5} mutants\n{len(mutants) - len(survivors):5} killed")
    for kind, count in counts.most_common():
        print(f"{count:5} {kind}")
    return not needless and "NOT EXCUSED" not in counts


def main(choices):
    every = proof_files()
    mutants = []
    for choice in choices or every:
        file, _, function = choice.partition(":")
        found = mutants_of(file) if (LIBRARY / file).is_file() else ()
        found = [mutant for mutant in found if function in ("", mutant.function)]
        if choices and not found:
            sys.exit(f"there is nothing to mutate in {choice}\n\n{__doc__}")
        mutants += found
    sys.path.insert(0, str(LIBRARY.parent))
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")  # threads and forks do not mix
    with tempfile.TemporaryDirectory() as scratch:
        runner = Runner(mutants, Path(scratch))
        options = ["-qq", "--capture=no", "--assert=plain", "-p", "no:cacheprovider"]
        tests = {str(ROOT / "tests" / name) for each in mutants for name in tests_of(each.file)}
        pytest.main([*sorted(tests), f"--basetemp={scratch}", *options], [runner])
    if runner.survivors is None:
        sys.exit("the tests must pass before anything is mutated")
    sys.exit(not report(mutants, runner.survivors, choices or every))


if __name__ == "__main__":
    main(sys.argv[1:])
