"""A plain simulator and idleness meter in exact fractions. It shares no code with the package."""

import math
from fractions import Fraction
from itertools import accumulate, pairwise, product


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
        # Under creep: where each last turned, how long its last leg was, and whether it creeps.
        self.turned_at, self.last_leg, self.creeping = {}, {}, set()
        ranges = (
            1 / (1 / Fraction(r.patrol_speed) + 1 / Fraction(r.walk_speed)) for r in self.robots
        )
        self.creep_speed = Fraction(fleet.creep_speed or min(ranges))
        self.passes = []  # start time, start centre, end time, end centre, half length
        self.legs = []  # robot, start time, start centre, end time, end centre
        self.incidents = list(fleet.incidents)
        self.stalled, self.removed, self.returning = set(), set(), set()

    def velocity(self, i):
        if not 0 <= i < len(self.robots) or self.resting_until[i] is not None or i in self.stalled:
            return Fraction(0)
        robot, patrols = self.robots[i], self.heading[i] == self.patrol_sign[i]
        speed = Fraction(robot.patrol_speed if patrols else robot.walk_speed)
        return self.heading[i] * (min(speed, self.creep_speed) if i in self.creeping else speed)

    def gaps(self):
        """Each pair of neighbours, where -1 and n are the ends."""
        return pairwise(i for i in range(-1, len(self.x) + 1) if i not in self.removed)

    def edges(self, a, b):
        left = self.x[a] + self.half[a] if a >= 0 else 0
        return left, self.x[b] - self.half[b] if b < len(self.x) else self.length

    def events(self):
        """Each as its time, its rank at that instant, what to call, and with what."""
        for i, time in enumerate(self.resting_until):
            if time is not None:
                yield time, (0, i), self.resting_until.__setitem__, (i, None)
        for i in self.last_leg.keys() - self.creeping - self.removed:
            if speed := abs(self.velocity(i)):
                left = self.last_leg[i] - abs(self.x[i] - self.turned_at[i])
                yield self.time + left / speed, (1.5 if left else 0, i), self.creeping.add, (i,)
        for a, b in self.gaps():
            closing, (left, right) = self.velocity(a) - self.velocity(b), self.edges(a, b)
            assert left <= right
            if closing > 0:
                yield self.time + (right - left) / closing, (1, a), self.bounce, (a, b)
            for i in self.returning & set(range(a, b)):
                lacking = 2 * self.half[i] + self.length / len(self.x) / 100 - (right - left)
                if lacking <= 0 or closing < 0:
                    wait = lacking / -closing if lacking > 0 else 0
                    yield self.time + wait, (3, i), self.put_back, (i, a, b)
        if self.incidents:
            yield Fraction(self.incidents[0].at), (2, 0), self.incident, ()

    def run(self, contacts=math.inf, until=math.inf):
        while len(self.contacts) < contacts:
            time, _, act, arguments = min(self.events(), default=(math.inf, 0, 0, 0))
            if time > until:
                self.move_to(Fraction(until))
                break
            self.move_to(time)
            act(*arguments)
        return self

    def move_to(self, time):
        for i, start in enumerate(self.x):
            if i not in self.removed and time > self.time:
                self.x[i] += self.velocity(i) * (time - self.time)
                self.legs.append((i, self.time, start, time, self.x[i]))
            if (self.x[i] - start) * self.patrol_sign[i] > 0:
                self.passes.append((self.time, start, time, self.x[i], self.half[i]))
        self.time = time

    def bounce(self, a, b):
        names = [*(robot.name for robot in self.robots), 'end']
        self.contacts.append((self.time, names[a], names[b], self.edges(a, b)[0]))
        for i, away in ((a, -1), (b, 1)):
            if self.velocity(i):
                heading = -self.heading[i] if self.fleet.rule == 'reverse' else away
                if heading != self.heading[i] and self.fleet.rule == 'creep':
                    if i in self.turned_at:
                        self.last_leg[i] = abs(self.x[i] - self.turned_at[i])
                    self.turned_at[i] = self.x[i]
                    self.creeping.discard(i)
                if heading != self.heading[i] and self.robots[i].turnaround:
                    self.resting_until[i] = self.time + Fraction(self.robots[i].turnaround)
                self.heading[i] = heading

    def incident(self):
        due = self.incidents.pop(0)
        i = [robot.name for robot in self.robots].index(due.robot)
        self.resting_until[i] = None
        self.stalled.discard(i)
        self.returning.discard(i)
        if due.action == 'restore':
            self.returning |= {i} & self.removed
        elif i not in self.removed:
            (self.stalled if due.action == 'stall' else self.removed).add(i)

    def put_back(self, i, a, b):
        self.x[i], self.heading[i] = sum(self.edges(a, b)) / 2, self.patrol_sign[i]
        self.removed.discard(i)
        self.returning.discard(i)


def idleness(passes, length, start, end, at=None):
    """The largest age between two times, by visiting every stretch between two passes' edges.

    With `at`, it is that just beside this one point.
    """
    start, end = float(start), float(end)
    passes = _until(passes, end)
    cuts = _cuts(passes, length, [start])
    inside = [x for a, b in pairwise(cuts) if b - a > 1e-8 for x in (a + 1e-11, b - 1e-11)]
    if at is not None:
        inside = [x for x in (at - 1e-9, at + 1e-9) if 0 < x < length]
    return max(_largest_age(passes, x, start, end) for x in inside)


def averages(passes, length, start, end, dwell):
    """The mean age, and the detection of intruders who leave between these times.

    Between two cuts, a point's sums are at most quadratic in its place, so two points of Gauss's
    rule give their integral. Those for the dwell have kinks, which `_beyond` allows for.
    """
    start, end = max(float(start), 0.0), float(end)
    passes, first = _until(passes, end), max(start, dwell)
    cuts = _cuts(passes, length, [start, start - dwell])
    age = missed = 0.0
    for low, high in pairwise(cuts):
        if high - low < 1e-9:
            continue
        middle, reach = (low + high) / 2, (high - low) / 2
        over = [p for p in passes if min(p[1], p[3]) - p[4] < middle < max(p[1], p[3]) + p[4]]
        left, right = (_gaps(over, middle + side * reach / 3**0.5, end) for side in (-1, 1))
        for opened, closed in (*left, *right):
            if closed > max(start, opened):
                age += reach * ((closed - opened) ** 2 - max(start - opened, 0) ** 2) / 2
        # One who comes after a gap opens, and leaves before it closes, is missed.
        spans = [[b - max(a + dwell, first) for a, b in gaps] for gaps in (left, right)]
        missed += 2 * reach * sum(map(_beyond, *spans))
    detection = 1 - missed / length / (end - first) if end > first else None
    return age / length / (end - start), detection


def _beyond(left, right):
    """The mean of max(y, 0) over a stretch, for the line y with these values at Gauss's points."""
    middle, reach = (left + right) / 2, abs(left - right) / 2 * 3**0.5
    return max(middle, 0) if abs(middle) >= reach else (middle + reach) ** 2 / (4 * reach)


def deliveries(fleet, legs):
    """When each item arrived, and its time in transit, from the robots' legs of motion."""
    length, near = fleet.fence.length, 1e-9 * fleet.fence.length
    halves = [robot.body_length / 2 for robot in fleet.robots]
    patrols = [leg for leg in legs if is_patrol(fleet, leg)]
    loads, lying, found, last = {}, [], [], {}
    for begin, end in pairwise(sorted({leg[k] for leg in legs for k in (1, 3)})):
        moving = {
            i: [a + (b - a) * (t - t0) / (t1 - t0) for t in (begin, end)]
            for i, t0, a, t1, b in patrols
            if t0 <= begin and end <= t1
        }
        for i in sorted(set(loads) - set(moving), reverse=True):
            lying.append((last[i] - halves[i], loads.pop(i)))
        for i, (here, there) in sorted(moving.items()):
            for low in (here, there):
                reach = halves[i] + near
                met = [each for each in lying if low - reach <= each[0] <= here + reach]
                if met and i not in loads:
                    first = max(x for x, _ in met)
                    lying.remove(top := [each for each in met if each[0] >= first - near][-1])
                    loads[i] = top[1]
                if i not in loads and here + reach >= length:
                    loads[i] = begin
            if i in loads and there - halves[i] <= near:
                found.append((float(end), float(end - loads.pop(i))))
            last[i] = there
    return found


def is_patrol(fleet, leg):
    i, t0, a, t1, b = leg
    robot = fleet.robots[i]
    ahead = (b - a) * (1 if robot.patrol_direction == 'right' else -1)
    return 1e-12 < ahead <= robot.patrol_speed * (t1 - t0) * (1 + 1e-9) + 1e-12


def best_period(robots, length):
    """The least time in which the robots' strokes and bodies fill this length, by bisection."""
    low, high = 0.0, 1e6
    while robots and low < (period := (low + high) / 2) < high:
        held = sum(
            r.body_length
            + max(period - 2 * r.turnaround, 0) / (1 / r.patrol_speed + 1 / r.walk_speed)
            for r in robots
        )
        low, high = (period, high) if held < length else (low, period)
    return high if robots else math.inf


def best_circling(robots, length):
    """For robots that all patrol one way, and whose bodies are small."""
    limit = min((r.walk_speed for r in robots), default=0)
    groups = [
        (v, [r for r in robots if r.patrol_speed >= v])
        for v in (min(r.patrol_speed, limit) for r in robots)
    ]
    return min(
        ((length - sum(r.body_length for r in some)) / len(some) / v for v, some in groups),
        default=math.inf,
    )


def _until(passes, end):
    passes = [tuple(map(float, each)) for each in passes if float(each[0]) < end]
    return [
        (t0, a, t1, b, h) if t1 <= end else (t0, a, end, a + (b - a) * (end - t0) / (t1 - t0), h)
        for t0, a, t1, b, h in passes
    ]


def _cuts(passes, length, times):
    """Where a robot's edges are at the ends of each pass, and where these times cut one."""
    cuts = {x + side * h for _, a, _, b, h in passes for x in (a, b) for side in (-1, 1)}
    for (t0, a, t1, b, half), time in product(passes, times):
        if t0 < time < t1:
            cuts |= {a + (b - a) * (time - t0) / (t1 - t0) + side * half for side in (-1, 1)}
    return sorted({0.0, float(length), *(cut for cut in cuts if 0 < cut < length)})


def _gaps(passes, x, end):
    """When each gap between the patrols of a point opened and closed."""
    visits = [(0.0, 0.0), (end, end)]
    for t0, a, t1, b, half in passes:
        if min(a, b) - half <= x <= max(a, b) + half:
            times = sorted(t0 + (t1 - t0) * (x + side * half - a) / (b - a) for side in (-1, 1))
            visits.append((max(times[0], t0), min(times[1], t1)))
    visits.sort()
    lefts = accumulate((left for _, left in visits), max)  # Bodies may overlap.
    return [(left, max(came, left)) for left, (came, _) in zip(lefts, visits[1:])]


def _largest_age(passes, x, start, end):
    return max(came - left for left, came in _gaps(passes, x, end) if came >= start)
