"""Mark single cases of a test as slow."""

import pytest


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def slow_among(cases, is_slow):
    """Cases that are each one argument, with some of them marked."""
    return [slow(case) if is_slow(case) else case for case in cases]
