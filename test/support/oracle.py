"""A plain simulator and idleness meter in exact fractions. It shares no code with the package."""

from fractions import Fraction
from itertools import pairwise


class ExactRun:
    """Moves every robot at every event, and looks at every gap to find the next."""

    def __init__(self, fleet):
        self.fleet = fleet
        self.robots = fleet.robots
        self.length = Fraction(fleet.fence.length)
        self.time = Fraction(0)
        self.x = [
            Fraction(fleet.fence.length if r.start is None else r.start) for r in self.robots
        ]
        self.half = [Fraction(r.body_length) / 2 for r in self.robots]
        self.patrol_sign = [1 if r.patrol_direction == 'right' else -1 for r in self.robots]
        self.heading = [
            sign if r.start_state == 'patrolling' else -sign
            for r, sign in zip(self.robots, self.patrol_sign)
        ]
        self.resting_until = [None] * len(self.robots)
        self.contacts = []
        self.passes = []  # start time, start centre, end time, end centre, half length

    def velocity(self, i):
        if not 0 <= i < len(self.robots) or self.resting_until[i] is not None:
            return Fraction(0)
        robot, patrols = self.robots[i], self.heading[i] == self.patrol_sign[i]
        return self.heading[i] * Fraction(robot.patrol_speed if patrols else robot.walk_speed)

    def edges(self, gap):
        left = self.x[gap - 1] + self.half[gap - 1] if gap else 0
        return left, self.x[gap] - self.half[gap] if gap < len(self.x) else self.length

    def run(self, contacts):
        while len(self.contacts) < contacts:
            events = [(t, 0, i) for i, t in enumerate(self.resting_until) if t is not None]
            for gap in range(len(self.x) + 1):
                closing = self.velocity(gap - 1) - self.velocity(gap)
                left, right = self.edges(gap)
                assert left <= right
                if closing > 0:
                    events.append((self.time + (right - left) / closing, 1, gap))
            time, is_contact, index = min(events)
            self.move_to(time)
            if is_contact:
                self.bounce(index)
            else:
                self.resting_until[index] = None
        return self

    def move_to(self, time):
        for i, start in enumerate(self.x):
            self.x[i] += self.velocity(i) * (time - self.time)
            if (self.x[i] - start) * self.patrol_sign[i] > 0:
                self.passes.append((self.time, start, time, self.x[i], self.half[i]))
        self.time = time

    def bounce(self, gap):
        names = ['end', *(robot.name for robot in self.robots), 'end']
        self.contacts.append((self.time, names[gap], names[gap + 1], self.edges(gap)[0]))
        for i, away in ((gap - 1, -1), (gap, 1)):
            if self.velocity(i):
                heading = away if self.fleet.rule == 'retreat' else -self.heading[i]
                if heading != self.heading[i] and self.robots[i].turnaround:
                    self.resting_until[i] = self.time + Fraction(self.robots[i].turnaround)
                self.heading[i] = heading


def idleness(passes, length, start, end):
    """The largest age between two times, by visiting every stretch between two passes' edges."""
    passes = [tuple(map(float, each)) for each in passes]
    cuts = {x + side * h for _, a, _, b, h in passes for x in (a, b) for side in (-1, 1)}
    for t0, a, t1, b, half in passes:
        if t0 < start < t1:  # where the window cuts a pass
            cuts |= {a + (b - a) * (start - t0) / (t1 - t0) + side * half for side in (-1, 1)}
    cuts = sorted({0.0, float(length), *(cut for cut in cuts if 0 < cut < length)})
    inside = [x for a, b in pairwise(cuts) if b - a > 1e-8 for x in (a + 1e-11, b - 1e-11)]
    return max(_largest_age(passes, x, float(start), float(end)) for x in inside)


def _largest_age(passes, x, start, end):
    visits = [(0.0, 0.0), (end, end)]
    for t0, a, t1, b, half in passes:
        if min(a, b) - half <= x <= max(a, b) + half:
            times = sorted(t0 + (t1 - t0) * (x + side * half - a) / (b - a) for side in (-1, 1))
            visits.append((max(times[0], t0), min(times[1], t1)))
    gaps = pairwise(sorted(visits))
    return max(came - left for (_, left), (came, _) in gaps if came >= start)
