"""A rule whose robots tell each other what lies behind them. Copy it to write your own.

It adapts the perimeter surveillance of Kingston, Beard and Holt (IEEE Transactions on Robotics,
2008) to robots with two speeds.
"""

from fence_patrol import Leg, Robot, Rule, Touch

BEYOND = 0.1  # share of its speed at which a robot goes on past its cut


class Talk(Rule):
    """Works out its own two cuts, goes up to each at full speed, and beyond it slowly."""

    def __init__(self, robot: Robot) -> None:
        super().__init__(robot)
        self.heading = 0
        # For each side: where this robot's odometer would be with all the robots there pushed to
        # the end, their summed range, and the metres that their turnarounds cost in a period.
        self.known: dict[int, tuple[float, float, float]] = {}
        self.range = robot.patrolling_range
        self.lost = 2 * robot.turnaround * self.range

    def say(self, touch: Touch) -> tuple[float, ...]:
        """The same for the side behind it, with itself counted in. Without that, it is an end."""
        end, ranges, lost = self.known.get(-touch.side, (touch.odometer, 0.0, 0.0))
        return end - touch.odometer, ranges + self.range, lost + self.lost

    def react(self, touch: Touch) -> float | Leg:
        if not touch.side:
            return BEYOND * self.heading * self.robot.speed_towards(self.heading)
        if self.heading:  # The start is no contact.
            end, ranges, lost = touch.heard or (0.0, 0.0, 0.0)
            self.known[touch.side] = touch.odometer + end, ranges, lost
        self.heading = -touch.side
        velocity = self.heading * self.robot.speed_towards(self.heading)
        if len(self.known) < 2:
            return velocity
        return Leg(velocity, max(self.heading * (self.cut(self.heading) - touch.odometer), 0.0))

    def cut(self, side: int) -> float:
        """Where on its odometer it should turn on this side."""
        (left, *on_left), (right, *on_right) = self.known[-1], self.known[1]
        ranges, lost = on_left[0] + on_right[0] + self.range, on_left[1] + on_right[1] + self.lost
        period = (right - left + lost) / ranges
        end, ranges, lost = self.known[side]
        return end - side * (period * ranges - lost)
