"""Turn the poses of robots that patrol by themselves into states for the monitor."""

import math

from fence_patrol.hardware.pose_stream import STALE
from fence_patrol.hardware.samples import Sample
from fence_patrol.hardware.tracking import OFF_LINE, Tracker
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.state import Duty, State
from fence_patrol.model.status import FAILED, FINISHED, RUNNING, Status
from fence_patrol.options import Options

_GONE = 1.0  # seconds without a pose
_NOTE = 'The robots were only watched, so their contacts are not counted.'


class Watcher:
    """Its time begins when a robot first moves. One that is off the line, or unseen, has left."""

    def __init__(self, fleet: Fleet, options: Options, real: float) -> None:
        self.status = Status(reason='waiting for poses', notes=(_NOTE,))
        self._names, self._options = fleet.names, options
        self._trackers = [Tracker(fleet.fence, r, r.hardware) for r in fleet.robots if r.hardware]
        self._give_up_at = real + options.wait
        self._began = math.inf

    def see(self, robot: int, key: str, sample: Sample, wall: float) -> None:
        """Take in a pose."""
        self._trackers[robot].see(key, sample, wall)

    def end(self, failure: str = '') -> None:
        """End the run, well or with the reason for its failure."""
        if not self.status.over:
            self.status = Status(
                FAILED if failure else FINISHED, failure, self.status.time, notes=(_NOTE,)
            )

    def tick(self, missing: list[str], wall: float, real: float) -> State:
        """The state now. It does not begin while anything else is `missing`."""
        trackers = self._trackers
        if self._began == math.inf and not self.status.over:
            self._wait(missing, wall, real)
        if self._began < math.inf and not self.status.over:
            time = min(wall - self._began, self._options.duration or math.inf)
            self.status = Status(RUNNING, '', time, notes=(_NOTE,))
            if time == self._options.duration:
                self.end()
        moving = self.status.phase == RUNNING
        return State(
            self.status.time,
            [each.place.distance if each.place else 0.0 for each in trackers],
            [each.velocity * (moving and wall - each.stream.heard < STALE) for each in trackers],
            tuple(self._duty(each, wall) for each in trackers),
        )

    def _duty(self, tracker: Tracker, wall: float) -> Duty:
        if not self.status.time:
            return Duty.WORKING
        there = tracker.place and tracker.place.offset < 2 * OFF_LINE
        return Duty.WORKING if there and wall - tracker.stream.heard < _GONE else Duty.REMOVED

    def _wait(self, missing: list[str], wall: float, real: float) -> None:
        if not any(each.place for each in self._trackers):
            missing = [
                *missing,
                *(f'{n}: {t.problems(wall)[0]}' for n, t in zip(self._names, self._trackers)),
            ]
        if missing and real > self._give_up_at:
            self.end(f'nothing to watch after {self._options.wait:g} s: {"; ".join(missing)}')
        elif missing or not any(each.velocity for each in self._trackers):
            reason = '; '.join(missing) or 'waiting for a robot to move'
            self.status = Status(reason=reason, notes=(_NOTE,))
        else:
            self._began = wall
