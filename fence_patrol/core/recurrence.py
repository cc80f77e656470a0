"""How the meeting points of Algorithm 3 move, if every contact is head-on (Lemma 3.5).

In a *round*, each two neighbours meet once. The meeting points X of one round and X' of the next
obey A X' + B X = (0, ..., 0, L s_n), with

    s_i = 1/p_i + 1/w_i
    A[i, i] = a_i = 1/p_(i+1) + 1/w_i      A[i + 1, i] = -s_(i+1)
    B[i, i] = b_i = 1/p_i + 1/w_(i+1)      B[i, i + 1] = -s_(i+1)

The fixed point is the partition of Algorithm 1. Each round multiplies the error by -A^-1 B, so
the error dies out if that matrix's spectral radius is below 1 (Theorem 3.6).

Here 1/p and 1/w are a robot's seconds per metre leftward and rightward, which also covers robots
that patrol right. Bodies only shorten the fence.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from fence_patrol.core.arrays import Floats


def matrices(leftward: Floats, rightward: Floats) -> tuple[Floats, Floats]:
    """A and B for these seconds per metre."""
    size, inner = len(leftward) - 1, (leftward + rightward)[1:-1]
    a = np.diag(leftward[1:] + rightward[:-1]) - np.diag(inner, -1)[:size, :size]
    b = np.diag(leftward[:-1] + rightward[1:]) - np.diag(inner, 1)[:size, :size]
    return a, b


class MeetingRecurrence:
    """The recurrence of robots with these leftward and rightward speeds, from left to right."""

    def __init__(self, speeds: Sequence[tuple[float, float]]) -> None:
        self._speeds = speeds

    def matrices(self) -> tuple[Floats, Floats]:
        """The matrices A and B of the recurrence (Lemma 3.5)."""
        return matrices(*(1 / np.array(self._speeds)).T)

    def eigenvalues(self) -> list[complex]:
        """The eigenvalues of A^-1 B, in floating point."""
        return [complex(value) for value in np.linalg.eigvals(np.linalg.solve(*self.matrices()))]

    def spectral_radius(self) -> float:
        """The factor by which the error shrinks in a round, in floating point."""
        return max(map(abs, self.eigenvalues()), default=0.0)

    def polynomial(self) -> list[Fraction]:
        """The characteristic polynomial of A^-1 B, exactly, constant term first (Lemma 3.7).

        It is D_(n-1), where D_0 = 1 and D_r = (beta_r - z) D_(r-1) + gamma_r z D_(r-2).
        """
        older: list[Fraction] = []
        old, zero = [Fraction(1)], Fraction(0)
        for beta, gamma in self.terms():
            columns = zip([*old, zero], [zero, *old], [zero, *older, zero])
            older, old = old, [beta * x - y + gamma * z for x, y, z in columns]
        return old

    def terms(self) -> list[tuple[Fraction, Fraction]]:
        """For each meeting point, beta_r = b_r / a_r and gamma_r = s_r^2 / (a_(r-1) a_r)."""
        found, before = [], None
        for (left, right), (next_left, next_right) in pairwise(self.costs):
            a, b = next_left + right, left + next_right
            found.append((b / a, (left + right) ** 2 / (before * a) if before else Fraction(0)))
            before = a
        return found

    @cached_property
    def costs(self) -> list[tuple[Fraction, Fraction]]:
        """Each robot's exact seconds per metre, leftward and rightward."""
        return [(1 / exact(left), 1 / exact(right)) for left, right in self._speeds]

    def has_certificate(self) -> bool:
        """Whether every a_i > b_i, which proves stability in O(n). It is not in the paper."""
        return all(
            exceeds(lambda u, v, next_u, next_v: (next_u + v, u + next_v), *left, *right)
            for left, right in pairwise(self._speeds)
        )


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
