"""A rule that differs from the paper's only when one robot catches up with another."""

from fence_patrol.core.bouncing import retreat
from fence_patrol.rules.rule import ObliviousRule


class Retreat(ObliviousRule):
    """Every robot moves away from a contact, so one that is struck from behind carries on."""

    oblivious = compiles = True
    turn = staticmethod(retreat)
