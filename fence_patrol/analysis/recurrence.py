"""The linear recurrence of the meeting points in a regular run (Lemmas 3.5 and 3.7)."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.model.fleet import Fleet, check_fleet


@lru_cache(maxsize=1024)
def exact(speed: float) -> Fraction:
    """The number that was typed: 1/10 for 0.1 and 20/7 for 20/7, not their nearest floats."""
    decimal = Fraction(repr(speed))
    if decimal.denominator <= 10**12:
        return decimal
    simple = Fraction(speed).limit_denominator(10_000)
    return simple if float(simple) == speed else decimal


def exceeds(sides: Callable[..., tuple[Any, Any]], *speeds: float) -> bool:
    """Whether the first of two short sums or products of the inverse speeds is the larger.

    Floats decide when they differ by far more than their rounding, and fractions otherwise.
    """
    first, second = sides(*(1 / speed for speed in speeds))
    if abs(first - second) < 1e-13 * first:
        first, second = sides(*(1 / exact(speed) for speed in speeds))
    return bool(first > second)


class Recurrence:
    """A X' + B X = (0, ..., 0, L s_n), for the meeting points X of one round and X' of the next.

    The paper's 1/p and 1/w are here each robot's time per metre leftward and rightward, which
    covers either patrol direction. Bodies are taken out of the fence.
    """

    def __init__(self, fleet: Fleet) -> None:
        check_fleet(fleet)
        self._speeds = [robot.speeds for robot in fleet.robots]

    @cached_property
    def costs(self) -> list[tuple[Fraction, Fraction]]:
        """Each robot's exact seconds per metre, leftward and rightward."""
        return [(1 / exact(left), 1 / exact(right)) for left, right in self._speeds]

    def terms(self) -> list[tuple[Fraction, Fraction]]:
        """For each meeting point r, b_r / a_r and c_(r-1)^2 / (a_(r-1) a_r), exactly."""
        found, before = [], None
        for (left, right), (next_left, next_right) in pairwise(self.costs):
            a, b = next_left + right, left + next_right
            found.append((b / a, (left + right) ** 2 / (before * a) if before else Fraction(0)))
            before = a
        return found

    def has_certificate(self) -> bool:
        """Whether the slowdowns rise strictly, which proves stability in O(n)."""
        return all(
            exceeds(lambda u, v, next_u, next_v: (next_u + v, u + next_v), *left, *right)
            for left, right in pairwise(self._speeds)
        )

    def matrices(self) -> tuple[Floats, Floats]:
        """A and B."""
        return matrices(*(1 / np.array(self._speeds)).T)

    def polynomial(self) -> list[Fraction]:
        """The characteristic polynomial of A^-1 B, exactly, constant term first."""
        older: list[Fraction] = []
        old, zero = [Fraction(1)], Fraction(0)
        for beta, gamma in self.terms():
            columns = zip([*old, zero], [zero, *old], [zero, *older, zero])
            older, old = old, [beta * x - y + gamma * z for x, y, z in columns]
        return old

    def eigenvalues(self) -> list[complex]:
        """Those of A^-1 B, in floating point."""
        return [complex(value) for value in np.linalg.eigvals(np.linalg.solve(*self.matrices()))]

    def spectral_radius(self) -> float:
        """The factor by which the error shrinks in a round, in floating point."""
        return max(map(abs, self.eigenvalues()), default=0.0)

    def errors(self, first: Sequence[float], rounds: int, floor: float = 0.0) -> list[float]:
        """The largest error in each round from the `first` on, until it is below `floor`."""
        step, error = -np.linalg.solve(*self.matrices()), np.array(first)
        found = [float(np.abs(error).max())]
        while len(found) < rounds and floor < found[-1] < 1e100:
            error = step @ error
            found.append(float(np.abs(error).max()))
        return found


def matrices(leftward: Floats, rightward: Floats) -> tuple[Floats, Floats]:
    """A and B for these seconds per metre."""
    size, inner = len(leftward) - 1, (leftward + rightward)[1:-1]
    a = np.diag(leftward[1:] + rightward[:-1]) - np.diag(inner, -1)[:size, :size]
    b = np.diag(leftward[:-1] + rightward[1:]) - np.diag(inner, 1)[:size, :size]
    return a, b
