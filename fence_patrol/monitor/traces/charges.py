"""Each robot's charge over time, as the world's statuses told it, in bounded memory."""

import math
from collections import defaultdict, deque
from collections.abc import Callable, Reversible, Sequence
from typing import NamedTuple

from fence_patrol.model.fleet import Fleet
from fence_patrol.model.robot import Robot
from fence_patrol.model.status import RELIEVED, BaseNews, BatteryEvent, BatteryStatus, Charge

_KEPT = 5000  # events, and one more for each robot
_OPENING = 1000  # events from the start, and one more for each robot
_AHEAD = 64  # events of one robot by which the statuses may be ahead of the states
READING = 'reading'  # an event that only says what the charge is
UNKNOWN = 'unknown'  # one that says that a real base no longer tells it
_STEP = 0.01  # by which a real base's charge must change to be kept


class ChargeSpan(NamedTuple):
    """From `start` to `until`, a charge goes from `first` to `last`. None is a vacant place."""

    start: float
    until: float
    first: float | None
    last: float | None
    relieved: bool  # at its start


class Charges:
    """The latest `events`. From each, a robot's charge falls steadily or stays, until its next.

    `cut` says that earlier ones were dropped. The first few stay as the `opening`.
    """

    def __init__(self, on_event: Callable[[BatteryEvent], None]) -> None:
        self._on_event = on_event
        self._by_robot: dict[str, deque[BatteryEvent]] = defaultdict(lambda: deque(maxlen=_AHEAD))
        self.opening: list[BatteryEvent] = []
        self.events: deque[BatteryEvent] = deque()
        self.cut = False
        self._count = 0  # of the world's events so far
        self._running: bool | None = None
        self._room = _KEPT
        self._measured: dict[str, float | None] = {}

    def see(self, time: float, status: BatteryStatus, running: bool = True) -> None:
        """Take in a status. Read all charges anew at the start, around a halt, and after a gap."""
        missed = status.events - self._count > len(status.latest)
        self._room = _KEPT + len(status.charges)
        self.add(status.events, status.latest)
        if missed or running != self._running:
            self._running = running
            charges = (each._replace(drains=each.drains and running) for each in status.charges)
            self._keep([BatteryEvent(time, READING, each) for each in charges])

    def measure(self, time: float, base: BaseNews) -> None:
        """Take in a real base's charge."""
        old, new = self._measured.get(base.name), base.charge
        if old != new and (old is None or new is None or abs(new - old) > _STEP - 1e-6):
            self._measured[base.name] = new
            what = UNKNOWN if new is None else READING
            self._keep([BatteryEvent(time, what, Charge(base.name, new, False))])

    def add(self, count: int, latest: Sequence[BatteryEvent]) -> None:
        """Keep those that are new, of the `latest` of `count` events."""
        if count > self._count:
            self._keep(latest[self._count - count :])
            self._count = count

    def at(self, time: float) -> dict[str, BatteryEvent]:
        """Each robot's latest event up to this time, which must be recent."""
        found = (
            next((each for each in reversed(events) if each.time <= time), None)
            for events in self._by_robot.values()
        )
        return {each.charge.robot: each for each in found if each}

    def between(self, start: float, end: float) -> list[BatteryEvent]:
        """The events that tell the charges between these times."""
        before = {each.charge.robot: each for each in self.events if each.time <= start}
        return [*before.values(), *(each for each in self.events if start < each.time <= end)]

    def _keep(self, events: Sequence[BatteryEvent]) -> None:
        self.events += events
        for event in events:
            self._by_robot[event.charge.robot].append(event)
            self._on_event(event)
        self.opening += events[: max(_OPENING + len(self._by_robot) - len(self.opening), 0)]
        while len(self.events) > self._room:
            self.events.popleft()
            self.cut = True


def share_at(event: BatteryEvent, robot: Robot, time: float) -> float | None:
    """The charge that a robot has at this time, if nothing has happened since the event."""
    _, share, drains = event.charge
    return share and max(share - drains * (time - event.time) / (robot.endurance or math.inf), 0.0)


def charge_spans(
    fleet: Fleet, events: Reversible[BatteryEvent], end: float, most: int = _KEPT
) -> dict[int, list[ChargeSpan]]:
    """Each robot's charge up to `end`, by index, from about the `most` latest events on."""
    indices = {name: index for index, name in enumerate(fleet.names)}
    found: dict[int, list[ChargeSpan]] = {}
    starts: dict[int, float] = {}  # of the event that follows
    for number, event in enumerate(reversed(events)):
        time, what, (name, share, _) = event
        robot = indices.get(name, -1)
        if robot < 0 or time > end or (number >= most and robot in found):
            continue
        until, starts[robot] = max(starts.get(robot, end), time), time
        if what != UNKNOWN:
            last = share_at(event, fleet.robots[robot], until)
            span = ChargeSpan(time, until, share, last, what == RELIEVED)
            found.setdefault(robot, []).append(span)
    return {robot: found[robot][::-1] for robot in sorted(found)}
