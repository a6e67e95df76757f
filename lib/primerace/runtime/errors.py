"""The two ways in which a call can fail."""


class InputError(ValueError):
    """The request is malformed, out of range, or breaks a hypothesis.

    It is a `ValueError`, and its message names the cause. The command line exits with status 2. The
    ranges are in docs/limits.md.

    Examples
    --------
    >>> from primerace import count
    >>> try:
    ...     count(2, 100)
    ... except InputError as problem:
    ...     print(problem)
    the modulus must be between 3 and 100,000, not 2
    """

    def _render_traceback_(self) -> list[str]:
        """What a notebook shows. The message says it all, and a traceback would hide it."""
        return [f"InputError: {self}"]


class CheckFailed(RuntimeError):
    """The request was fine, but a verification did not go through.

    For example, a list of zeros disagrees with their proven number, a file does not match its
    checksum, a worker process died, or the Dask scheduler was lost. It is a `RuntimeError`. The
    command line exits with status 1.

    Examples
    --------
    >>> from primerace import Zeros, character, zeros
    >>> incomplete = Zeros(11, 10, {character("11.7"): zeros(11, 10)["11.7"][1:]})
    >>> try:
    ...     incomplete.below(6)
    ... except CheckFailed as problem:
    ...     print(problem)
    11.7 has 2 zeros below height 6, but the list has a different number
    """
