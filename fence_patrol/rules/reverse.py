"""The paper's rule."""

from fence_patrol.rules.rule import Rule, Touch


class Reverse(Rule):
    """Every robot in a contact turns back."""

    oblivious = compiles = True

    def react(self, touch: Touch) -> float:
        heading = -touch.side if touch.front else touch.side
        return heading * self.robot.speed_towards(heading)
