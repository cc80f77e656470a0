"""Cases of a parametrized test that are left to a later command."""

import pytest


def slow(*values):
    """For `make test-all`."""
    return pytest.param(*values, marks=pytest.mark.slow)


def thorough(*values):
    """For `make test-thorough`."""
    return pytest.param(*values, marks=pytest.mark.thorough)


def seeds(count):
    """So many seeds, of which `make test` takes a quarter, and `make test-all` the rest."""
    quick = max(count // 4, 1)
    return [*range(quick), *map(slow, range(quick, count))]
