"""A rule that differs from the paper's only when one robot catches up with another."""

from fence_patrol.rules.rule import Rule, Touch


class Retreat(Rule):
    """Every robot moves away from a contact, so one that is struck from behind carries on."""

    oblivious = compiles = True

    def react(self, touch: Touch) -> float:
        return -touch.side * self.robot.speed_towards(-touch.side)
