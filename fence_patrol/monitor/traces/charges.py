"""Each robot's charge over time, as the world's statuses told it, in bounded memory."""

import math
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from fence_patrol.model.fleet import Fleet
from fence_patrol.model.status import RELIEVED, BaseNews, BatteryEvent, BatteryStatus, Charge

_KEPT = 5000  # events, and one more for each robot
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

    `cut` says that earlier ones were dropped.
    """

    def __init__(self) -> None:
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

    def spans(self, fleet: Fleet, end: float, most: int = _KEPT) -> dict[int, list[ChargeSpan]]:
        """Each robot's charge up to `end`, by index, from about the `most` latest events on."""
        on_batteries = {r.name: (i, r.endurance or math.inf) for i, r in enumerate(fleet.robots)}
        found: dict[int, list[ChargeSpan]] = {}
        starts: dict[int, float] = {}  # of the event that follows
        for number, (time, what, (name, share, drains)) in enumerate(reversed(self.events)):
            robot, endurance = on_batteries.get(name, (-1, 0.0))
            if robot < 0 or time > end or (number >= most and robot in found):
                continue
            until, starts[robot] = max(starts.get(robot, end), time), time
            if what != UNKNOWN:
                last = share and max(share - drains * (until - time) / endurance, 0.0)
                found.setdefault(robot, []).append(
                    ChargeSpan(time, until, share, last, what == RELIEVED)
                )
        return {robot: found[robot][::-1] for robot in sorted(found)}

    def _keep(self, events: Sequence[BatteryEvent]) -> None:
        self.events += events
        while len(self.events) > self._room:
            self.events.popleft()
            self.cut = True
