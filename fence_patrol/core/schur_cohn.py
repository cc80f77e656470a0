"""Algorithm 4: are all roots of the characteristic polynomial strictly inside the unit circle?

Exact fractions grow too fast for large fleets. So each number is a fixed-point integer with a
rigorous bound on its error, and a comparison counts only if it holds for the whole interval.
When one is too close to call, the precision doubles, and in the end fractions take over.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

from fence_patrol.analysis.recurrence import Recurrence

EXACT_UP_TO = 60  # robots, for the fall-back on fractions
_DOUBLINGS = 4

Terms = Sequence[tuple[Fraction, Fraction]]


def is_stable(
    recurrence: Recurrence, progress: Callable[[float], None] | None = None
) -> bool | None:
    """The verdict, or None if a large fleet has a root too close to the circle to tell."""
    terms = recurrence.terms()
    if not product_is_below_one(terms):
        return False
    for doubling in range(_DOUBLINGS):
        verdict = bounded_test(terms, (128 + 3 * len(terms)) << doubling, progress)
        if verdict is not None:
            return verdict
    return exact_test(recurrence.polynomial()) if len(terms) < EXACT_UP_TO else None


def product_is_below_one(terms: Terms) -> bool:
    """The first step, exactly: the roots' product. Identical robots fail here, with exactly 1."""
    ratios = [beta for beta, _ in terms if beta != 1]
    below = math.prod(r.numerator for r in ratios) < math.prod(r.denominator for r in ratios)
    return below or not terms


def exact_test(polynomial: Sequence[Fraction]) -> bool:
    """The test in fractions. Each step is the paper's, scaled and read from the other end."""
    g = list(reversed(polynomial))
    while len(g) > 1:
        ratio = g[-1] / g[0]
        if abs(ratio) >= 1:
            return False
        g = [x - ratio * y for x, y in zip(g[:-1], reversed(g))]
    return True


def bounded_test(
    terms: Terms, bits: int, progress: Callable[[float], None] | None = None
) -> bool | None:
    """The same test with `bits` binary places, or None if they do not suffice."""
    g, error = _polynomial(terms, bits)
    g.reverse()
    errors = [error] * len(g)
    while len(g) > 1:
        first, last = abs(g[0]), abs(g[-1])
        if last - errors[-1] >= first + errors[0]:
            return False
        if last + errors[-1] >= first - errors[0]:
            return None
        # |ratio| < 1 throughout both intervals, which bounds the errors of ratio and products.
        ratio = (g[-1] << bits) // g[0]
        doubt = ((errors[0] + errors[-1]) << bits) // (first - errors[0]) + 2
        errors = [
            own + other + (doubt << y.bit_length() >> bits) + 2
            for own, other, y in zip(errors[:-1], reversed(errors), reversed(g))
        ]
        g = [x - (ratio * y >> bits) for x, y in zip(g[:-1], reversed(g))]
        if progress:
            progress(1 - (len(g) / (len(terms) + 1)) ** 2)
    return True


def _polynomial(terms: Terms, bits: int) -> tuple[list[int], int]:
    """Lemma 3.7 in fixed point, and a bound on every coefficient's error."""
    older: list[int] = []
    old = [1 << bits]
    older_error = error = 0
    for beta, gamma in terms:
        (p, q), (r, s) = beta.as_integer_ratio(), gamma.as_integer_ratio()
        columns = zip([*old, 0], [0, *old], [0, *older, 0])
        older, old = old, [x * p // q - y + z * r // s for x, y, z in columns]
        older_error, error = error, error * p // q + error + older_error * r // s + 4
    return old, error
