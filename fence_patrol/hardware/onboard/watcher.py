"""Turn the poses of robots that patrol by themselves into states for the monitor."""

import math
from dataclasses import replace

from fence_patrol.hardware.onboard import onboard_status as states
from fence_patrol.hardware.onboard.onboard_status import OnboardStatus
from fence_patrol.hardware.sensing.pose_stream import STALE
from fence_patrol.hardware.sensing.samples import Sample, Sensed
from fence_patrol.hardware.sensing.tracking import OFF_LINE, Tracker
from fence_patrol.model import status as phases
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.state import Duty, State
from fence_patrol.model.status import BaseNews, Status
from fence_patrol.model.times import time_text
from fence_patrol.options import Options

_GONE = 1.0  # seconds without a pose
_SETTING_OFF = 3.0  # seconds that a robot may stand after it was put down
_MOVED = 0.01  # metres
_MOST_STOPS = 10  # that get a note
_NOTE = 'The robots were only watched, so their contacts are not counted.'


class Watcher:
    """Its time begins when a robot first moves. One that is off the line, or unseen, has left.

    One that says that it stands is stalled. The run is halted while a user has stopped them all.
    """

    def __init__(self, fleet: Fleet, options: Options, real: float) -> None:
        self.status = Status(reason='waiting for poses', notes=(_NOTE,))
        self._names, self._options = fleet.names, options
        self._trackers = [Tracker(fleet.fence, r, r.hardware) for r in fleet.robots if r.hardware]
        self._give_up_at = real + options.wait
        self._began = math.inf
        self._notes: tuple[str, ...] = (_NOTE,)
        self._standing: dict[int, OnboardStatus] = {}
        self._set_off: set[int] = set()
        self._put_down = [0.0] * len(fleet.robots)  # when each came on the line
        self.charges: dict[int, float | None] = {}  # as the robots tell them
        self._first: dict[int, float] = {}  # where each robot was first seen

    def see(self, robot: int, key: str, reading: Sensed, now: float) -> None:
        """Take in a pose."""
        if isinstance(reading, Sample):
            self._trackers[robot].see(key, reading, now)

    def on_status(self, robot: int, status: OnboardStatus) -> None:
        """Note when a robot stops or its rule fails."""
        if status.state == states.PATROLLING:
            self._set_off.add(robot)
            self._standing.pop(robot, None)
        else:
            if status.state == states.FAILED:
                self.end(status.detail)
            if robot in self._set_off and robot not in self._standing and not self.status.over:
                self._note_stop(robot, status)
            self._standing[robot] = status

    def notices(self) -> list[str]:
        """What a user should know of the poses, by robot."""
        named = zip(self._names, self._trackers)
        return [f'{name}: {notice}' for name, tracker in named for notice in tracker.notices()]

    def end(self, failure: str = '') -> None:
        """End the run, well or with the reason for its failure."""
        if not self.status.over:
            self.status = replace(self.status.ended(failure), notes=self._notes)

    def tick(self, missing: list[str], now: float, real: float) -> State:
        """The state now. It does not begin while anything else is `missing`."""
        trackers = self._trackers
        if self._began == math.inf and not self.status.over:
            self._wait(missing, now, real)
        if self._began < math.inf and not self.status.over:
            time = min(now - self._began, self._options.duration or math.inf)
            self.status = Status(*self._phase(), time, notes=self._notes, bases=self._news(time))
            if time == self._options.duration:
                self.end()
        moving = self.status.phase in (phases.RUNNING, phases.HALTED)
        positions = [each.place.distance if each.place else 0.0 for each in trackers]
        velocities = [
            each.velocity * (moving and now - each.stream.heard < STALE and not self._released(i))
            for i, each in enumerate(trackers)
        ]
        duties = tuple(self._duty(robot, now) for robot in range(len(trackers)))
        return State(self.status.time, positions, velocities, duties)

    def _note_stop(self, robot: int, status: OnboardStatus) -> None:
        cause = status.text if status.state == states.RELEASED else status.detail
        note = f'{self._names[robot]} stopped at {time_text(self.status.time, ".1f")}: {cause}.'
        self._notes = (*self._notes, note)[: 1 + _MOST_STOPS]

    def _phase(self) -> tuple[str, str]:
        standing = self._standing
        stopped = any(each.state == states.STOPPED for each in standing.values())
        if stopped and len(standing) == len(self._names):
            return phases.HALTED, phases.STOP_REASON
        held = (i for i in standing if not self._released(i))
        return phases.RUNNING, '; '.join(f'{self._names[i]} is {standing[i].text}' for i in held)

    def _news(self, time: float) -> tuple[BaseNews, ...]:
        causes = {i: each.detail for i, each in self._standing.items() if self._stands(i, time)}
        return tuple(
            BaseNews(self._names[i], self.charges.get(i), self._released(i), causes.get(i, ''))
            for i in sorted({*causes, *self.charges})
        )

    def _released(self, robot: int) -> bool:
        return robot in self._standing and self._standing[robot].state == states.RELEASED

    def _stands(self, robot: int, time: float) -> bool:
        """Whether a robot says that it stands, and is not just about to set off."""
        if robot not in self._standing:
            return False
        lasting = self._standing[robot].state in (states.STOPPED, states.RELEASED)
        return lasting or time - self._put_down[robot] > _SETTING_OFF

    def _duty(self, robot: int, now: float) -> Duty:
        tracker, time = self._trackers[robot], self.status.time
        if not time:
            return Duty.WORKING
        there = tracker.place and tracker.place.offset < 2 * OFF_LINE
        if not (there and now - tracker.stream.heard < _GONE):
            self._put_down[robot] = time
            return Duty.REMOVED
        return Duty.STALLED if self._stands(robot, time) else Duty.WORKING

    def _any_moves(self) -> bool:
        """A velocity alone may be noise, while the first poses come in a bunch."""
        placed = [(i, each, each.place) for i, each in enumerate(self._trackers) if each.place]
        return any(
            abs(place.distance - self._first.setdefault(index, place.distance)) > _MOVED
            and each.velocity
            for index, each, place in placed
        )

    def _wait(self, missing: list[str], now: float, real: float) -> None:
        if not any(each.place for each in self._trackers):
            named = zip(self._names, self._trackers)
            missing = missing + [f'{name}: {each.problems(now)[0]}' for name, each in named]
        if missing and real > self._give_up_at:
            self.end(f'nothing to watch after {self._options.wait:g} s: {"; ".join(missing)}')
        elif not self._any_moves() or missing:
            reason = '; '.join(missing) or 'waiting for a robot to move'
            self.status = Status(reason=reason, notes=(_NOTE,))
        else:
            self._began = now
