"""One robot's way to and fro in a transition, as far as that has been planned."""

import math

from fence_patrol.core.directions import LEFT, RIGHT
from fence_patrol.model.robot import Robot
from fence_patrol.model.state import Course

CLEARANCE = 1e-5  # periods by which a robot stays behind one that it follows


class Path:
    """Knots in time and place. The robot stands at the last one until it is given a leg.

    A patrol's *zero time* is when it would pass place 0. So the time from one to the next is
    the age at which the robot finds its stretch, wherever the cuts are.
    """

    def __init__(self, robot: Robot, course: Course | None, place: float) -> None:
        self.robot, self.way = robot, robot.direction
        self.times, self.places = [0.0], [place]
        self.rest = 0.0 if robot.hardware else robot.turnaround  # A base turns as it sets off.
        self.moved, self.stopped = (int(course.heading), -course.stood) if course else (0, 0.0)
        self.side = self.moved or self.way  # of the next leg
        self.legs, self.done = 0, False
        self.steps, self.gained = {LEFT: 0, RIGHT: 0}, False  # the latter on its last leg
        self.delays: list[float] = []  # what each of the next patrols adds to the period
        self.last_zero = -math.inf
        self.next_zero = self.stopped - self.passes(place)  # the next one comes no sooner
        if course and self.moved != self.way:
            turned = place - self.moved * course.behind
            self.last_zero = -course.elapsed - robot.turnaround - self.passes(turned)
            self.next_zero = self.last_zero

    @property
    def is_new(self) -> bool:
        """Whether no patrol of it is known yet."""
        return self.last_zero == -math.inf

    def passes(self, place: float) -> float:
        """The seconds from a zero time until its patrol is at this place."""
        return self.way * place / self.robot.patrol_speed

    def next_period(self, period: float) -> None:
        """Let the next zero time come a period later."""
        self.next_zero += period + (self.delays.pop() if self.delays else 0.0)

    def ready(self, side: int) -> float:
        """When it can set off to this side: after any turn, and for a patrol not too early."""
        free = max(self.times[-1], self.stopped + self.rest * (side == -self.moved))
        due = self.next_zero + self.passes(self.places[-1])
        return max(free, due) if side == self.way else free

    def visit(self, place: float) -> float:
        """When it would patrol this place, if its next leg ended there."""
        metres, begin = abs(place - self.places[-1]), self.ready(self.side)
        if self.side == self.way:
            return begin + metres / self.robot.patrol_speed
        walked = begin + metres / self.robot.walk_speed + self.robot.turnaround
        return max(walked, self.next_zero + self.passes(place))

    def go(self, begin: float, end: float, place: float) -> None:
        """Add a leg."""
        here = self.places[-1]
        if begin > self.times[-1]:
            self.times.append(begin)
            self.places.append(here)
        self.times.append(end)
        self.places.append(place)
        self.moved, self.stopped = 1 if place > here else -1, end

    def clear_of(self, side: int, here: float, there: float, speed: float, since: float) -> float:
        """From when a robot may go towards this one, on its `side`, at this speed."""
        times, places, found = self.times, self.places, -math.inf
        for knot in range(len(times) - 2, -1, -1):
            if times[knot + 1] < since:
                break
            place, then = places[knot], places[knot + 1]
            if side * place < side * there:
                found = max(found, times[knot] - side * (place - here) / speed)
                if side * then >= side * there:
                    share = (there - place) / (then - place)
                    out = times[knot] + share * (times[knot + 1] - times[knot])
                    found = max(found, out - side * (there - here) / speed)
        return found
