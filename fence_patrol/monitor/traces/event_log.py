"""Who left, came back or was relieved, in words and in bounded memory."""

from collections.abc import Iterable
from typing import NamedTuple

from fence_patrol.model.state import Duty
from fence_patrol.model.status import LEAVES, RELIEVED, BatteryEvent
from fence_patrol.monitor.traces.thinning import thinned

_KEPT = 200  # as for `thinned`: of the routine events, and again of the others
_CHANGES = {Duty.WORKING: 'is back', Duty.STALLED: 'stalls', Duty.REMOVED: 'leaves the fence'}


class Event(NamedTuple):
    """It is `routine` if a battery caused it. Its `number` counts from the first of the run."""

    time: float
    words: str
    routine: bool
    number: int = 0


class EventLog:
    """`count` is how many events there have been."""

    def __init__(self) -> None:
        self.count = 0
        # A departure to charge is told twice, by a state and by a status, in either order.
        self._events: dict[tuple[float, str, object], Event] = {}
        self._charging: set[str] = set()

    def add_change(self, time: float, robot: str, duty: Duty) -> None:
        """Take in a robot's new duty."""
        charged = duty != Duty.REMOVED and robot in self._charging
        self._charging -= {robot} if charged else set()
        self._add(robot, duty, Event(time, f'{robot} {_CHANGES[duty]}', charged))

    def add_battery_event(self, event: BatteryEvent) -> None:
        """Take in a relief, or a departure for want of one."""
        time, what, (robot, *_) = event
        if what == RELIEVED:
            self._add(robot, what, Event(time, f'a spare relieves {robot}', True))
        elif what == LEAVES:
            self._charging.add(robot)
            self._add(robot, Duty.REMOVED, Event(time, f'{robot} leaves to charge', True))

    def events(self, most: int = 0) -> list[Event]:
        """Those that are kept, in order. With `most`, thin them to that."""
        return _thinned(self._events.values(), most) if most else _sorted(self._events.values())

    def _add(self, robot: str, what: object, event: Event) -> None:
        key = round(event.time, 3), robot, what
        if (known := self._events.get(key)) is None:
            self._events[key] = event._replace(number=self.count)
            self.count += 1
        elif event.routine:
            self._events[key] = event._replace(number=known.number)
        if len(self._events) > 8 * _KEPT:
            kept = set(self.events(_KEPT))
            self._events = {key: each for key, each in self._events.items() if each in kept}


def _sorted(events: Iterable[Event]) -> list[Event]:
    return sorted(events, key=lambda event: event.time)


def _thinned(events: Iterable[Event], most: int) -> list[Event]:
    """Routine events do not crowd out the others."""
    ordered = _sorted(events)
    groups = ([each for each in ordered if each.routine == kind] for kind in (False, True))
    return _sorted(each for group in groups for each in thinned(group, most))
