"""Rules as a user would write them, which are called in plain Python."""

from fence_patrol import Leg, Robot, Rule, Touch


class Away(Rule):
    """Moves away from each contact. A monotone fleet then bounces as the SimPy model does."""

    def __init__(self, robot: Robot) -> None:
        self.speeds = {-1: -robot.patrol_speed, 1: robot.walk_speed}

    def react(self, touch: Touch) -> float | Leg:
        return self.speeds[-touch.side]


class Cautious(Away):
    """Goes on at half speed after half a metre, so it is asked about twice as often."""

    def react(self, touch: Touch) -> float | Leg:
        if touch.side:
            self.velocity = self.speeds[-touch.side]
            return Leg(self.velocity, 0.5)
        return self.velocity / 2
