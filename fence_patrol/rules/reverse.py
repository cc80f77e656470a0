"""The paper's rule."""

from fence_patrol.core.bouncing import reverse
from fence_patrol.rules.rule import ObliviousRule


class Reverse(ObliviousRule):
    """Every robot in a contact turns back."""

    oblivious = compiles = True
    turn = staticmethod(reverse)
