"""Algorithm 4, the Schur-Cohn test: do the meeting points converge (Theorem 3.8)?

They do if all roots of the characteristic polynomial g_0 + g_1 z + ... + g_m z^m lie strictly
inside the unit circle. Form

    g'_k = g_0 g_k - g_m g_(m-k),   for k = 0, ..., m - 1,

and repeat that on g' until one coefficient is left. The roots are inside exactly if g'_0 is
negative after the first step, and positive after every later one.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

from fence_patrol.core.recurrence import MeetingRecurrence

EXACT_UP_TO = 60  # robots, for the fall-back on fractions
_DOUBLINGS = 4

Terms = Sequence[tuple[Fraction, Fraction]]


def exact_test(polynomial: Sequence[Fraction]) -> bool:
    """Algorithm 4 in fractions. It takes the constant term first, and reverses that order.

    Each step is divided by g_m, to keep the numbers small. The test of signs then becomes the same
    at every step: the constant term must be smaller in size than the highest coefficient.
    """
    g = list(reversed(polynomial))
    while len(g) > 1:
        ratio = g[-1] / g[0]
        if abs(ratio) >= 1:
            return False
        g = [x - ratio * y for x, y in zip(g[:-1], reversed(g))]
    return True


# Fractions grow too fast for large fleets. So `is_stable` first takes the same steps in fixed
# point, with a rigorous bound on each number's error. When a comparison is too close to call,
# the precision doubles, and in the end fractions take over.


def is_stable(
    recurrence: MeetingRecurrence, progress: Callable[[float], None] | None = None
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
        ratio_error = ((errors[0] + errors[-1]) << bits) // (first - errors[0]) + 2
        errors = [
            own + other + (ratio_error << y.bit_length() >> bits) + 2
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
