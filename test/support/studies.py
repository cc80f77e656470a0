"""Rules of a user's, for the tests of studies."""

# It is `retreat`, written as a user would.
AWAY = """
from fence_patrol import Rule

class Away(Rule):
    def __init__(self, robot):
        self.speeds = {1: -robot.patrol_speed, -1: robot.walk_speed}

    def react(self, touch):
        return self.speeds[touch.side]

class FailsLater(Away):
    def react(self, touch):
        return super().react(touch) / (touch.time < 9)

class Typo(Away):
    def react(self, touch):
        return self.sped
"""


def without_rule(rows):
    return [{**row, 'rule': None} for row in rows]
