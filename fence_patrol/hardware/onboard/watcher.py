"""Turn the poses of robots that patrol by themselves into states for the monitor."""

import math

from fence_patrol.hardware.onboard.pilot import BROKEN, PATROLLING
from fence_patrol.hardware.sensing.pose_stream import STALE
from fence_patrol.hardware.sensing.samples import Sample
from fence_patrol.hardware.sensing.tracking import OFF_LINE, Tracker
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.state import Duty, State
from fence_patrol.model.status import FAILED, FINISHED, RUNNING, Status
from fence_patrol.model.times import time_text
from fence_patrol.options import Options

_GONE = 1.0  # seconds without a pose
_MOVED = 0.01  # metres
_MOST_STOPS = 10  # that get a note
_NOTE = 'The robots were only watched, so their contacts are not counted.'


class Watcher:
    """Its time begins when a robot first moves. One that is off the line, or unseen, has left."""

    def __init__(self, fleet: Fleet, options: Options, real: float) -> None:
        self.status = Status(reason='waiting for poses', notes=(_NOTE,))
        self._names, self._options = fleet.names, options
        self._trackers = [Tracker(fleet.fence, r, r.hardware) for r in fleet.robots if r.hardware]
        self._give_up_at = real + options.wait
        self._began = math.inf
        self._notes: tuple[str, ...] = (_NOTE,)
        self._standing: dict[int, str] = {}  # why, by robot
        self._set_off: set[int] = set()
        self._first: dict[int, float] = {}  # where each robot was first seen

    def see(self, robot: int, key: str, sample: Sample, now: float) -> None:
        """Take in a pose."""
        self._trackers[robot].see(key, sample, now)

    def hear(self, robot: int, words: str) -> None:
        """Take in what a robot says of itself, and note when it stops or its rule fails."""
        if words.startswith(BROKEN):
            self.end(words.removeprefix(BROKEN))
        if words.startswith(PATROLLING):
            self._set_off.add(robot)
            self._standing.pop(robot, None)
            return
        if robot in self._set_off and robot not in self._standing and not self.status.over:
            why = words.removeprefix('ready; ').removeprefix('stopped').lstrip(': ')
            note = f'{self._names[robot]} stopped at {time_text(self.status.time, ".1f")}: {why}.'
            self._notes = (*self._notes, note)[: 1 + _MOST_STOPS]
        self._standing[robot] = words

    def notices(self) -> list[str]:
        """What a user should know of the poses, by robot."""
        named = zip(self._names, self._trackers)
        return [f'{name}: {notice}' for name, each in named for notice in each.notices()]

    def end(self, failure: str = '') -> None:
        """End the run, well or with the reason for its failure."""
        if not self.status.over:
            self.status = Status(
                FAILED if failure else FINISHED, failure, self.status.time, notes=self._notes
            )

    def tick(self, missing: list[str], now: float, real: float) -> State:
        """The state now. It does not begin while anything else is `missing`."""
        trackers = self._trackers
        if self._began == math.inf and not self.status.over:
            self._wait(missing, now, real)
        if self._began < math.inf and not self.status.over:
            time = min(now - self._began, self._options.duration or math.inf)
            reason = '; '.join(f'{self._names[i]} is {why}' for i, why in self._standing.items())
            self.status = Status(RUNNING, reason, time, notes=self._notes)
            if time == self._options.duration:
                self.end()
        moving = self.status.phase == RUNNING
        return State(
            self.status.time,
            [each.place.distance if each.place else 0.0 for each in trackers],
            [each.velocity * (moving and now - each.stream.heard < STALE) for each in trackers],
            tuple(self._duty(each, now) for each in trackers),
        )

    def _duty(self, tracker: Tracker, now: float) -> Duty:
        if not self.status.time:
            return Duty.WORKING
        there = tracker.place and tracker.place.offset < 2 * OFF_LINE
        return Duty.WORKING if there and now - tracker.stream.heard < _GONE else Duty.REMOVED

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
            missing = [
                *missing,
                *(f'{n}: {t.problems(now)[0]}' for n, t in zip(self._names, self._trackers)),
            ]
        if missing and real > self._give_up_at:
            self.end(f'nothing to watch after {self._options.wait:g} s: {"; ".join(missing)}')
        elif not self._any_moves() or missing:
            reason = '; '.join(missing) or 'waiting for a robot to move'
            self.status = Status(reason=reason, notes=(_NOTE,))
        else:
            self._began = now
