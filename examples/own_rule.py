"""Write a rule, and compare it with the built-in ones on four identical robots.

The commands take it too: fence-patrol simulate identical --rule own_rule.py:Averaging
"""

from fence_patrol import Leg, Robot, Rule, Touch, compare, load_fleet


class Averaging(Rule):
    """Goes at full speed for the usual length of its legs, and at a third of it beyond."""

    def __init__(self, robot: Robot) -> None:
        super().__init__(robot)
        self.velocity = self.turned_at = self.usual = 0.0

    def react(self, touch: Touch) -> float | Leg:
        if touch.side == 0:  # The leg has ended, and nothing was touched.
            return self.velocity / 3
        last_leg, self.turned_at = abs(touch.odometer - self.turned_at), touch.odometer
        self.usual = (self.usual + last_leg) / 2
        self.velocity = -touch.side * self.robot.speed_towards(-touch.side)
        return Leg(self.velocity, self.usual) if self.usual else self.velocity


if __name__ == '__main__':
    study = compare(load_fleet('identical'), ['creep', Averaging, 'reverse'], runs=8, periods=80)
    print(study)
    study.figure().savefig('own_rule.png')
