"""The `primerace` command. Exit status: 0 done, 1 a check failed, 2 bad input, 130 interrupted."""

import io
import os
import sys
import warnings
from collections.abc import Sequence

from ..errors import CheckFailed, InputError
from ..progress import show_progress


def main(argv: Sequence[str] | None = None) -> int:
    warnings.formatwarning = lambda message, *_, **__: f"primerace: warning: {message}\n"
    if isinstance(sys.stdout, io.TextIOWrapper):  # not every terminal has δ
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        from .arguments import parse  # slow, so it is inside the reach of Ctrl-C

        arguments = parse(sys.argv[1:] if argv is None else argv)
        show_progress(sys.stderr)
        status = arguments.run(arguments) or 0
        sys.stdout.flush()
        return status
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (InputError, OSError) as problem:
        return _fail(str(problem), 2)
    except CheckFailed as problem:
        return _fail(str(problem), 1)
    except MemoryError:
        return _fail("out of memory", 1)
    except KeyboardInterrupt:
        return _fail("interrupted", 130)


def _fail(message: str, status: int) -> int:
    print(f"primerace: {message}", file=sys.stderr)
    return status
