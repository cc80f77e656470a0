"""Cases of a parametrized test that are left to a later command."""

import pytest


def slow(*values):
    """For `make test-all`."""
    return pytest.param(*values, marks=pytest.mark.slow)


def thorough(*values):
    """For `make test-thorough`."""
    return pytest.param(*values, marks=pytest.mark.thorough)
