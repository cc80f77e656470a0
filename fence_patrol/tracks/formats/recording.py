"""Our own recordings, as each robot's way along the fence."""

import math
from array import array
from collections.abc import Iterator

import numpy as np

from fence_patrol.core.visits import RESOLUTION
from fence_patrol.files.recording.label import Label
from fence_patrol.files.recording.reader import Bag
from fence_patrol.model.robot import Robot
from fence_patrol.model.state import Duty, State
from fence_patrol.model.times import time_text
from fence_patrol.modes import mode_for
from fence_patrol.monitor.coverage import BASE_REACH, is_patrolling
from fence_patrol.monitor.joints import JointReader
from fence_patrol.monitor.observer import StateObserver
from fence_patrol.tracks.formats.source import LogError, Part, Source
from fence_patrol.tracks.track import Frame, Track

_STATES_A_REPORT = 500


def read(bag: Bag, run: Label, source: Source) -> list[Part]:
    """A part for each robot that was ever on the fence. Nobody patrols where states are lost."""
    fleet, states = run.fleet, _states(bag, run, source)
    if not (first := next(states, None)):
        raise LogError('this recording has no state of its robots')
    mode = mode_for(fleet, run.mode)
    observer = StateObserver(fleet, first, mode=mode)  # It notices the lost states.
    ways = [_Way(robot, fleet.fence.length, mode.ring) for robot in fleet.robots]
    _follow(ways, first)
    for state in states:
        before, misses = observer.state, observer.misses
        if state.time < before.time:
            raise LogError(f'its time goes back at {time_text(before.time)}, so it has two runs')
        observer.see(state)
        if observer.misses > misses:
            source.warn('some states are missing, and nothing counts as patrolled between them')
            for way in ways:
                way.leave(before.time)
        _follow(ways, state)
    return [Part(way.track(observer.state.time, source)) for way in ways if way.times]


class _Way:
    """A robot's fixes: one for each change of its velocity, or for a real base each state."""

    def __init__(self, robot: Robot, length: float, ring: bool) -> None:
        self.times, self._positions, self._patrols = array('d'), array('d'), array('b')
        self._robot, self._length, self._ring = robot, length, ring
        self._velocity: float | None = None  # while it is off the fence

    def move(self, time: float, position: float, velocity: float) -> None:
        """It is here, and goes on at this velocity."""
        if velocity != self._velocity or self._robot.hardware:
            if self._ring and self.times:
                laps = round((self._expected(time) - position) / self._length)
                position += laps * self._length
            self._add(time, position, velocity)

    def leave(self, time: float) -> None:
        """From this time on it is off the fence, or nothing is known of it."""
        if self._velocity is not None:
            self._add(time, self._expected(time), None)

    def track(self, end: float, source: Source) -> Track:
        """Its way up to the end of the run."""
        self._add(end, self._expected(end), None)
        return Track(
            self._robot.name,
            np.array(self.times),
            np.array(self._positions)[:, None],
            Frame.FENCE,
            dated=False,
            files=(source.path,),
            reach=self._robot.body_length / 2 + (BASE_REACH if self._robot.hardware else 0.0),
            patrols=np.array(self._patrols[:-1], bool),
        )

    def _expected(self, time: float) -> float:
        return self._positions[-1] + (self._velocity or 0.0) * (time - self.times[-1])

    def _add(self, time: float, position: float, velocity: float | None) -> None:
        if self.times and time == self.times[-1]:
            if math.isclose(position, self._positions[-1], abs_tol=RESOLUTION * self._length):
                position = self._positions.pop()
                del self.times[-1], self._patrols[-1]
            else:
                self._patrols[-1] = False
        self.times.append(time)
        self._positions.append(position)
        self._patrols.append(is_patrolling(self._robot, velocity or 0.0))
        self._velocity = velocity


def _follow(ways: list[_Way], state: State) -> None:
    for way, position, velocity, duty in zip(
        ways, state.positions, state.velocities, state.duties
    ):
        if duty == Duty.REMOVED:
            way.leave(state.time)
        else:
            way.move(state.time, position, velocity)


def _states(bag: Bag, run: Label, source: Source) -> Iterator[State]:
    joints = JointReader(run.fleet)
    for count, (_, topic, message) in enumerate(bag.messages()):
        if topic == 'fence/state':
            if (state := joints.read(message)) is None:
                raise LogError('this recording has a state that does not fit its fleet')
            yield state
        if not count % _STATES_A_REPORT:
            source.advance(bag.done, 0)
