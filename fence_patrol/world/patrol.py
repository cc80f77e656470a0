"""One run of a fleet, as a series of questions to its robots and its planner.

`simulate` answers them by calling functions and the world node by asking over ROS, so that
contacts, schedules and incidents act the same in both.
"""

import math
from collections import deque
from collections.abc import Mapping

from fence_patrol.acceleration.callback import Autopilot
from fence_patrol.core.directions import LEFT, RIGHT
from fence_patrol.model.checks import listed
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.state import Duty, State
from fence_patrol.model.summary import Jam
from fence_patrol.modes import Mode
from fence_patrol.planner.schedule import Schedule
from fence_patrol.planner.scheduling import STAMP_TICK
from fence_patrol.rules import rule_of
from fence_patrol.rules.rule import Touch, speaks
from fence_patrol.world.events.batteries import Batteries
from fence_patrol.world.events.schedules import Cues
from fence_patrol.world.kernel.bouncing import ARRIVED, FAILED, JAMMED, LEG_ENDED, TOUCHED
from fence_patrol.world.questions import Cue, Prompt, Questions
from fence_patrol.world.world import BATCH, World

# A returning robot needs its body's length, and this share of a mean stretch to spare.
SPARE_ROOM = 0.01


class Patrol:
    """Alternate `step` with `answer` for each open question, and `adopt` when a plan is wanted.

    A robot stands while its question is open. With `autopilot`, the world answers most questions
    itself, as the robots would. `tick` is that of the planner's schedules.
    """

    def __init__(
        self,
        fleet: Fleet,
        mode: Mode,
        autopilot: bool = False,
        repeat_time: float = 0.0,
        tick: float = STAMP_TICK,
    ) -> None:
        self.fleet = fleet
        self.scheduled = mode.scheduled
        self.mode = mode
        starts = mode.places(fleet, tick) if fleet.robots[0].start is None else fleet.starts()
        self.world = World(fleet, starts, repeat_time, mode.ring)
        self.duties = (Duty.WORKING,) * len(fleet.robots)
        self.questions = Questions()
        self.roster = 0  # counts the requests for a plan
        self.wants_plan = False
        self.returning: set[int] = set()
        self.jam: Jam | None = None
        self.rule = rule_of(fleet)
        self.batteries = Batteries(fleet)
        self._autopilot = autopilot
        self._pilot = Autopilot(fleet, self.world) if autopilot and not self.scheduled else None
        self._incidents = deque(fleet.incidents)
        self._index = {name: index for index, name in enumerate(fleet.names)}
        self._stood_down: set[int] = set()
        self._cues = Cues(self.world)

    def compile(self) -> None:
        """Go on in machine code, with the same results."""
        self.world.compile()
        self._cues.compile()

    def begin(self) -> None:
        """Ask for the first plan, or for every robot's first velocity."""
        if self.scheduled:
            self.request_plan()
        else:
            for index, robot in enumerate(self.fleet.robots):
                self.world.zero_odometer(index)
                self._set_off(index, robot.start_heading)

    def state(self) -> State:
        """Every robot's position, velocity and duty now."""
        return State(self.world.time, *self.world.motion(count_laps=False), self.duties)

    def roster_state(self) -> State:
        """The same for the planner, with what the robots were doing when they were stopped."""
        return self._cues.roster(self.duties)

    def notes(self) -> tuple[str, ...]:
        """Name the restored robots that are not back yet, and those whose rule was too fast."""
        robots, capped = self.fleet.robots, sorted(self._pilot.capped if self._pilot else ())
        notes = [
            f'{robots[i].name} is still waiting for room on the fence.'
            for i in sorted(self.returning)
        ]
        if who := listed([robots[index].name for index in capped]):
            notes.append(f"The rule's velocities for {who} were capped at walk_speed.")
        return tuple(notes)

    @property
    def next_due(self) -> float:
        """When the next contact, cue or incident is due."""
        return min(self.world.next_event, self._next_incident(), self._cues.next_time)

    def step(self, until: float, events: int = BATCH) -> bool:
        """Go on to the next question or change of duty. Return True if `until` came first."""
        incident = self._next_incident()
        cue = self._cues.next_time
        world, other = self.world, min(until, incident, self.world.next_return[0])
        horizon = max(min(other, cue), world.time)
        if horizon == math.inf == world.next_event:
            return True
        if self._autopilot and cue < other and world.time < other:
            outcome = self._cues.follow_on(min(until, incident), min(events, BATCH))
        else:
            # Followers touch just as they are cued. Rounding must not decide which comes first.
            slack = self._cues.slack(cue) if horizon == cue < math.inf else 0.0
            outcome = world.advance(horizon, slack, events, self._autopilot and not self.scheduled)
        self.batteries.relieve(world.time)
        if outcome == JAMMED:
            self.jam = world.jam()
        elif outcome == TOUCHED and not self._cues.overshot():
            self._meet(*world.last_pair)
        elif outcome == LEG_ENDED:
            self._end_leg(world.last_arrival)
        elif outcome == FAILED and self._pilot:
            self._pilot.raise_failure()
        elif outcome == ARRIVED:
            room, returner = world.next_return
            if incident <= world.time:
                self._take_incident()
            elif room <= world.time:
                self._put_back(returner)
            elif cue <= world.time:
                self._ask_followers()
            else:
                return until <= world.time
        return False

    def answer(self, robot: int, velocity: float, distance: float = math.inf) -> None:
        """Carry out a robot's answer to its open question."""
        question = self.questions.close(robot)
        if isinstance(question, Cue):
            self._steer(robot, velocity)
            self._cues.expect(robot, question.time, question.time + self._cue_period(robot))
        elif question:
            self._respond(robot, velocity, distance, question.touch)

    def obey(self, robot: int) -> None:
        """With `autopilot`, have a robot's rule answer the question that sets it off."""
        if isinstance(asked := self.questions.close(robot), Prompt) and self._pilot:
            self.world.obey(robot, asked.touch.side)
            if self.world.state.common.failed:
                self._pilot.raise_failure()

    def request_plan(self) -> None:
        """Stop all robots until `adopt` brings schedules for the robots now on the fence."""
        self.roster += 1
        self.wants_plan = True
        self.questions.clear()
        self._cues.clear(self._working())
        for robot in self._working():
            self._hold(robot)

    def adopt(self, schedules: Mapping[int, Schedule]) -> None:
        """Go on with these schedules. A robot without a new one keeps its old one."""
        self.wants_plan = False
        self._cues.adopt(schedules, self.roster, self._working())
        if not self._autopilot:
            self._ask_followers()

    def act(self, action: str, robot: int) -> None:
        """Remove, stall or restore a robot. Do nothing if it is in that state already."""
        (self._stood_down.discard if action == 'restore' else self._stood_down.add)(robot)
        self.batteries.set_wanted(robot, action == 'restore', self.world.time)
        self._apply(action, robot)

    def set_silent(self, robot: int, silent: bool) -> None:
        """Stall a robot that does not answer, or restore it unless it was also stood down."""
        if robot not in self._stood_down:
            self._apply('stall' if silent else 'restore', robot)

    def _next_incident(self) -> float:
        return min(self._incidents[0].at if self._incidents else math.inf, self.batteries.next_due)

    def _take_incident(self) -> None:
        if self._incidents and self._incidents[0].at < self.batteries.next_due:
            due = self._incidents.popleft()
            self.act(due.action, self._index[due.robot])
        else:
            for action, robot in self.batteries.take():
                self._apply(action, robot)

    def _apply(self, action: str, robot: int) -> None:
        duty = self.duties[robot]
        if action == 'restore':
            if duty == Duty.REMOVED and not self.batteries.vacant(robot):
                spare = SPARE_ROOM * self.fleet.fence.length / len(self.duties)
                self.returning.add(robot)
                self.world.wait_for_room(robot, self.fleet.robots[robot].body_length + spare)
            elif duty == Duty.STALLED:
                self._resume(robot)
            return
        if robot in self.returning:
            self.returning.discard(robot)
            self.world.wait_for_room(robot, 0.0)
        new = Duty.REMOVED if action == 'remove' else Duty.STALLED
        if duty not in (new, Duty.REMOVED):
            self.questions.close(robot)
            self._hold(robot)
            if new == Duty.REMOVED:
                self.world.lift(robot)
            self._set_duty(robot, new)

    def _meet(self, left: int, right: int) -> None:
        felt = [self._touch(left, RIGHT), self._touch(right, LEFT)]
        if all(felt) and speaks(self.rule) and not self.scheduled:
            self.questions.introduce(left, right)

    def _touch(self, robot: int, side: int) -> bool:
        """Return whether the robot felt it."""
        if not self._feels(robot, side):
            return False
        front = self._heading(robot) * side >= 0
        if not self.scheduled:
            self._prompt(robot, side, front)
        if front or not self.scheduled:
            self._hold(robot)
        return True

    def _set_off(self, robot: int, heading: int) -> None:
        """Ask with the contact that turns a robot this way under any rule."""
        self._prompt(robot, -heading, True)

    def _prompt(self, robot: int, side: int, front: bool) -> None:
        touch = Touch(self.world.time, side, front, self.world.odometer(robot))
        self.questions.prompt(robot, touch, self._heading(robot))

    def _ask_followers(self) -> None:
        for robot in self._cues.due():
            self._await_follower(robot)
            position = self._cues.position(robot)
            self.questions[robot] = Cue(self.world.time, position, self._cues.rosters[robot])

    def _put_back(self, robot: int) -> None:
        self.returning.discard(robot)
        self.world.place(robot)
        self._resume(robot)

    def _resume(self, robot: int) -> None:
        self._set_duty(robot, Duty.WORKING)
        if not self.scheduled:
            self._set_off(robot, self._heading(robot) or self.fleet.robots[robot].direction)

    def _set_duty(self, robot: int, duty: Duty) -> None:
        self.duties = (*self.duties[:robot], duty, *self.duties[robot + 1 :])
        self.batteries.set_working(robot, duty == Duty.WORKING, self.world.time)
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

    def _end_leg(self, robot: int) -> None:
        self._prompt(robot, 0, False)
        self._hold(robot)

    def _steer(self, robot: int, velocity: float) -> None:
        self.world.steer(robot, velocity)

    def _respond(self, robot: int, velocity: float, distance: float, touch: Touch) -> None:
        self.world.respond(robot, velocity, distance, felt=bool(touch.side))
