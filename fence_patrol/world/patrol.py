"""One run of a fleet, as a series of questions to its robots and its planner.

`simulate` answers them by calling functions and the world node by asking over ROS, so that
contacts, schedules and incidents act the same in both.
"""

import math
from collections import deque
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from fence_patrol.model.fleet import Fleet
from fence_patrol.model.modes import CIRCLING, check_mode
from fence_patrol.model.rule import LEFT, RIGHT
from fence_patrol.model.state import Duty, State
from fence_patrol.model.summary import Jam
from fence_patrol.planner.schedule import Schedule
from fence_patrol.planner.scheduling import STAMP_TICK, start_positions
from fence_patrol.world.cues import Cues
from fence_patrol.world.kernel.bouncing import ARRIVED, JAMMED, TOUCHED
from fence_patrol.world.ring_world import RingWorld
from fence_patrol.world.world import BATCH, World

# A returning robot needs its body's length, and this share of a mean stretch to spare.
SPARE_ROOM = 0.01


class FeltContact(NamedTuple):
    """Asks a bouncing robot for its velocity after a contact."""

    time: float
    side: int
    front: bool


class Cue(NamedTuple):
    """Asks a follower for its velocity, by the schedule made for roster number `roster`."""

    time: float
    position: float
    roster: int


class Patrol:
    """Alternate `step` with `answer` for each open question, and `adopt` when a plan is wanted.

    A robot stands while its question is open. With `autopilot`, contacts raise no questions:
    the world applies the rule itself. `tick` is that of the planner's schedules.
    """

    def __init__(
        self,
        fleet: Fleet,
        mode: str,
        autopilot: bool = False,
        repeat_time: float = 0.0,
        tick: float = STAMP_TICK,
    ) -> None:
        check_mode(fleet, mode)
        self.fleet = fleet
        self.scheduled = mode != 'distributed'
        self.mode = mode
        kind = RingWorld if mode == CIRCLING else World
        self.world = kind(fleet, start_positions(fleet, mode, tick), repeat_time)
        self.duties = (Duty.WORKING,) * len(fleet.robots)
        self.questions: dict[int, FeltContact | Cue] = {}
        self.roster = 0  # counts the requests for a plan
        self.wants_plan = False
        self.returning: set[int] = set()
        self.jam: Jam | None = None
        self._autopilot = autopilot and not self.scheduled
        self._incidents = deque(fleet.incidents)
        self._index = {name: index for index, name in enumerate(fleet.names)}
        self._stood_down: set[int] = set()
        self._cues = Cues(fleet, self.world)

    def begin(self) -> None:
        """Ask for the first plan, or for every robot's first velocity."""
        if self.scheduled:
            self.request_plan()
        else:
            for index, robot in enumerate(self.fleet.robots):
                self._set_off(index, robot.start_heading)

    def state(self) -> State:
        """Every robot's position, velocity and duty now."""
        state = self.roster_state()
        return replace(state, positions=self.world.on_fence(list(state.positions)))

    def roster_state(self) -> State:
        """The same for the planner. On a ring it counts laps, to show who is in front of whom."""
        return State(self.world.now, *self.world.motion(), self.duties)

    def notes(self) -> tuple[str, ...]:
        """Name the restored robots that are not back yet."""
        names = [self.fleet.robots[robot].name for robot in sorted(self.returning)]
        return tuple(f'{name} is still waiting for room on the fence.' for name in names)

    @property
    def next_due(self) -> float:
        """When the next contact, cue or incident is due."""
        incident = self._incidents[0].at if self._incidents else math.inf
        return min(self.world.next_event, incident, self._cues.next_time)

    def step(self, until: float, events: int = BATCH) -> bool:
        """Go on to the next question or change of duty. Return True if `until` came first."""
        incident = self._incidents[0].at if self._incidents else math.inf
        cue = self._cues.next_time
        room, returner = self._next_return()
        horizon = max(min(until, incident, cue, room), self.world.now)
        if horizon == math.inf == self.world.next_event:
            return True
        # Followers touch just as they are cued. Rounding must not decide which comes first.
        slack = self._cues.slack(cue) if horizon == cue < math.inf else 0.0
        events = 1 if self.returning else events
        outcome = self.world.advance(horizon, slack, events, self._autopilot)
        if outcome == JAMMED:
            self.jam = self.world.jam()
        elif outcome == TOUCHED:
            self._on_contact(*self.world.last_pair)
        elif outcome == ARRIVED:
            if incident <= horizon:
                due = self._incidents.popleft()
                self.act(due.action, self._index[due.robot])
            elif room <= horizon:
                self._put_back(returner)
            elif cue <= horizon:
                self._ask_followers()
            else:
                return True
        return False

    def answer(self, robot: int, velocity: float) -> None:
        """Carry out a robot's answer to its open question."""
        question = self.questions.pop(robot)
        self._command(robot, velocity)
        if isinstance(question, Cue):
            self._cues.expect(robot, question.time, question.time + self._cue_period(robot))

    def request_plan(self) -> None:
        """Stop all robots until `adopt` brings schedules for the robots now on the fence."""
        self.roster += 1
        self.wants_plan = True
        self.questions.clear()
        self._cues.clear()
        for robot in self._working():
            self._hold(robot)

    def adopt(self, schedules: Mapping[int, Schedule]) -> None:
        """Go on with these schedules. A robot without a new one keeps its old one."""
        self.wants_plan = False
        self._cues.adopt(schedules, self.roster, self._working())
        self._ask_followers()

    def act(self, action: str, robot: int) -> None:
        """Remove, stall or restore a robot. Do nothing if it is in that state already."""
        (self._stood_down.discard if action == 'restore' else self._stood_down.add)(robot)
        self._apply(action, robot)

    def set_silent(self, robot: int, silent: bool) -> None:
        """Stall a robot that does not answer, or restore it unless it was also stood down."""
        if robot not in self._stood_down:
            self._apply('stall' if silent else 'restore', robot)

    def _apply(self, action: str, robot: int) -> None:
        duty = self.duties[robot]
        if action == 'restore':
            if duty == Duty.REMOVED:
                self.returning.add(robot)
            elif duty == Duty.STALLED:
                self._resume(robot)
            return
        self.returning.discard(robot)
        new = Duty.REMOVED if action == 'remove' else Duty.STALLED
        if duty not in (new, Duty.REMOVED):
            self.questions.pop(robot, None)
            self._hold(robot)
            if new == Duty.REMOVED:
                self.world.lift(robot)
            self._set_duty(robot, new)

    def _on_contact(self, left: int, right: int) -> None:
        # A follower that only rounding took past its knot stops there, and has hit nobody.
        parties = [robot for robot in (left, right) if self.scheduled and self.world.feels(robot)]
        if overshot := [robot for robot in parties if self._cues.correct(robot)]:
            for robot in overshot:
                self._hold(robot)
        else:
            self._touch(left, RIGHT)
            self._touch(right, LEFT)

    def _touch(self, robot: int, side: int) -> None:
        if not self._feels(robot, side):
            return
        front = self._heading(robot) * side >= 0
        if not self.scheduled:
            self.questions[robot] = FeltContact(self.world.now, side, front)
        if front or not self.scheduled:
            self._hold(robot)

    def _set_off(self, robot: int, heading: int) -> None:
        """Ask with the contact that turns a robot this way under either rule."""
        self.questions[robot] = FeltContact(self.world.now, -heading, True)

    def _ask_followers(self) -> None:
        for robot in self._cues.due():
            self._await_follower(robot)
            position = self._cues.position(robot)
            self.questions[robot] = Cue(self.world.now, position, self._cues.rosters[robot])

    def _next_return(self) -> tuple[float, int]:
        soonest = (math.inf, -1)
        for robot in self.returning:
            spare = SPARE_ROOM * self.fleet.fence.length / len(self.duties)
            needed = self.fleet.robots[robot].body_length + spare
            soonest = min(soonest, (self.world.time_of_room(self._right_of(robot), needed), robot))
        return soonest

    def _right_of(self, robot: int) -> int:
        count = len(self.duties)
        present = (i for i in range(robot + 1, count) if self.duties[i] != Duty.REMOVED)
        return next(present, count)

    def _put_back(self, robot: int) -> None:
        self.returning.discard(robot)
        self.world.place(robot, self._right_of(robot))
        self._resume(robot)

    def _resume(self, robot: int) -> None:
        self._set_duty(robot, Duty.WORKING)
        if not self.scheduled:
            self._set_off(robot, self._heading(robot) or self.fleet.robots[robot].direction)

    def _set_duty(self, robot: int, duty: Duty) -> None:
        self.duties = (*self.duties[:robot], duty, *self.duties[robot + 1 :])
        if self.scheduled:
            self.request_plan()

    def _working(self) -> list[int]:
        return [robot for robot, duty in enumerate(self.duties) if duty == Duty.WORKING]

    # How a robot senses and moves. Real bases differ in these, and only in these.

    def _feels(self, robot: int, side: int) -> bool:
        return self.world.feels(robot)

    def _heading(self, robot: int) -> int:
        return self.world.heading(robot)

    def _hold(self, robot: int) -> None:
        self.world.hold(robot)

    def _await_follower(self, robot: int) -> None:
        self._cues.stop_at_knot(robot)

    def _cue_period(self, robot: int) -> float:
        return math.inf

    def _command(self, robot: int, velocity: float) -> None:
        if self.scheduled:
            self.world.steer(robot, velocity)
        else:
            self.world.respond(robot, velocity)
