"""One run of a fleet, as a series of questions to its robots and its planner.

The world node asks them over ROS, and `simulation.SimulatedPatrol` answers them on the spot. So
contacts and all other events act the same in both.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

from fence_patrol.core.directions import LEFT, RIGHT
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.state import Duty, State
from fence_patrol.model.status import RUNNING, Status
from fence_patrol.model.summary import Jam
from fence_patrol.modes import Mode
from fence_patrol.planner.schedule import Schedule
from fence_patrol.planner.scheduling import STAMP_TICK
from fence_patrol.rules import rule_of
from fence_patrol.rules.rule import Touch, speaks
from fence_patrol.world.events import FLEET_SOURCES
from fence_patrol.world.events.grace import GRACE, GracePeriods
from fence_patrol.world.events.returns import Returns
from fence_patrol.world.events.schedules import Schedules
from fence_patrol.world.kernel.bouncing import ARRIVED, JAMMED, LEG_ENDED, TOUCHED
from fence_patrol.world.questions import Cue, Questions
from fence_patrol.world.world import BATCH, World


class Patrol:
    """Alternate `step` with `answer` for each open question, and `adopt` when a plan is wanted.

    A robot stands while its question is open. `tick` is that of the planner's schedules.
    """

    takes_requests = True  # Others than the `sources` may call `act`.

    def __init__(
        self, fleet: Fleet, mode: Mode, repeat_time: float = 0.0, tick: float = STAMP_TICK
    ) -> None:
        self.fleet, self.mode, self.rule = fleet, mode, rule_of(fleet)
        self.scheduled = mode.scheduled
        starts = mode.places(fleet, tick) if fleet.robots[0].start is None else fleet.starts()
        self.world = World(fleet, starts, repeat_time, mode.ring)
        self.duties = (Duty.WORKING,) * len(fleet.robots)
        self.roster = 0  # counts the requests for a plan
        self.wants_plan = False
        self.jam: Jam | None = None
        self.vacant: set[int] = set()  # the places for which there is no robot to restore
        self._stood_down: set[int] = set()
        self.sources = [
            make(fleet, mode) for key, make in FLEET_SOURCES.items() if getattr(fleet, key)
        ]
        if self.sources or self.takes_requests:  # Otherwise no robot can leave the fence.
            self.sources.append(self._returns)
        if self.scheduled:
            self.sources += [self._grace, self.schedules]

    @cached_property
    def questions(self) -> Questions:
        """Those that are open."""
        return Questions()

    @cached_property
    def _returns(self) -> Returns:
        return Returns(self.fleet, self.world)

    @cached_property
    def _grace(self) -> GracePeriods:
        return GracePeriods(self.mode.ring)

    @cached_property
    def schedules(self) -> Schedules:
        """The source of the followers' cues, if the mode has any."""
        return Schedules(self.world, self.fleet.robots)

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
        state = self.schedules.roster(self._grace.planned(self.duties), self.sources)
        return replace(state, crowded_out=sorted(self._returns.crowded_out))

    def status(self, halted: float = 0.0) -> Status:
        """What motion does not show, of a run that was `halted` for so many seconds."""
        status = Status(RUNNING, '', self.world.time + halted, self.world.contacts, self.jam)
        for source in self.sources:
            status = source.report(status, self.world.time, halted)
        return status

    @property
    def next_due(self) -> float:
        """When the next contact or other event is due."""
        return min([self.world.next_event, *(source.next_time for source in self.sources)])

    def step(self, until: float, events: int = BATCH) -> bool:
        """Go on to the next question or change of duty. Return True if `until` came first."""
        world = self.world
        stop = min([until, *(source.next_time for source in self.sources)])
        if stop == math.inf == world.next_event:
            return True
        outcome = self._advance(until, max(stop, world.time), events)
        for source in self.sources:
            source.catch_up(world.time)
        if outcome == JAMMED:
            self.jam = world.jam()
        elif outcome == TOUCHED and not (self.scheduled and self.schedules.overshot()):
            self._meet(*world.last_pair)
        elif outcome == LEG_ENDED:
            self._end_leg(world.last_arrival)
        elif outcome == ARRIVED:
            due = next((each for each in self.sources if each.next_time <= world.time), None)
            if due is None:
                return until <= world.time
            due.fire(self)
        return False

    def answer(self, robot: int, velocity: float, distance: float = math.inf) -> None:
        """Carry out a robot's answer to its open question."""
        question = self.questions.close(robot)
        if isinstance(question, Cue):
            self._steer(robot, velocity)
            self.schedules.expect(robot, question.time, question.time + self._cue_period(robot))
        elif question:
            self._respond(robot, velocity, distance, question.touch)

    def request_plan(self) -> None:
        """Stop all robots until `adopt` brings schedules for the robots now on the fence."""
        self.roster += 1
        self.wants_plan = True
        self.questions.clear()
        self.schedules.clear({*self._working(), *self._grace.ends})
        duties = self._grace.planned(self.duties)
        shortest, self.schedules.period = self.mode.periods(self.fleet, duties)
        self._grace.seconds = GRACE * shortest
        if not self.mode.one_period:  # The stretches at a strict zone may be very short.
            self._returns.patience = 2 * self.schedules.period
        for robot in self._working():
            self._hold(robot)

    def plan_without(self, robot: int) -> None:
        """End a stalled or lifted robot's grace period, if it is in one."""
        if self._grace.ends.pop(robot, None) is not None:
            self.request_plan()

    def adopt(self, schedules: Mapping[int, Schedule]) -> None:
        """Go on with these schedules. A robot without a new one keeps its old one."""
        self.wants_plan = False
        self.schedules.adopt(schedules, self.roster, self._following())
        self.cue_followers()

    def cue_followers(self) -> None:
        """Ask each follower whose leg has ended for its next velocity."""
        for robot in self.schedules.due():
            self._await_follower(robot)
            position = self.schedules.position(robot)
            self.questions[robot] = Cue(self.world.time, position, self.schedules.rosters[robot])

    def act(self, action: str, robot: int) -> None:
        """Remove, stall or restore a robot. Do nothing if it is in that state already."""
        (self._stood_down.discard if action == 'restore' else self._stood_down.add)(robot)
        for source in self.sources:
            source.on_request(robot, action == 'restore', self.world.time)
        self._apply(action, robot)

    def set_silent(self, robot: int, silent: bool) -> None:
        """Stall a robot that does not answer, or restore it unless it was also stood down."""
        if robot not in self._stood_down:
            self._apply('stall' if silent else 'restore', robot)

    def set_vacant(self, robot: int, vacant: bool) -> None:
        """Remove a robot so that no request can restore it, or send another to its place."""
        (self.vacant.add if vacant else self.vacant.discard)(robot)
        self._apply('remove' if vacant else 'restore', robot)
        self.plan_without(robot)

    def put_back(self, robot: int) -> None:
        """Stand a lifted robot in its gap, and have it work again."""
        for other in sorted(self._grace.near(robot, self.duties) if self._grace.ends else ()):
            if self.duties[other] == Duty.REMOVED:  # Its place may be taken.
                self.plan_without(other)
        self.world.place(robot)
        self._resume(robot)

    def _advance(self, until: float, stop: float, events: int) -> int:
        """Move the world on towards `stop`, where the step has to end at the latest."""
        # Followers touch just as they are cued. Rounding must not decide which comes first.
        cued = self.scheduled and stop == self.schedules.next_time < math.inf
        return self.world.advance(stop, self.schedules.slack(stop) if cued else 0.0, events, False)

    def _apply(self, action: str, robot: int) -> None:
        duty = self.duties[robot]
        if action == 'restore':
            if duty == Duty.REMOVED and robot in self._grace.ends:
                lifted_at = self.world.position(robot)
                self.world.place(robot)
                near = self.world.position(robot)
                self.world.set_position(robot, self.world.same_place(lifted_at, near))
                self._resume(robot)
            elif duty == Duty.REMOVED and robot not in self.vacant:
                self._returns.add(robot)
            elif duty == Duty.STALLED:
                self._resume(robot)
            return
        self._returns.cancel(robot)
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

    def _resume(self, robot: int) -> None:
        self._set_duty(robot, Duty.WORKING)
        if not self.scheduled:
            self._set_off(robot, self._heading(robot) or self.fleet.robots[robot].direction)

    def _set_duty(self, robot: int, duty: Duty) -> None:
        self.duties = (*self.duties[:robot], duty, *self.duties[robot + 1 :])
        for source in self.sources:
            source.on_duty(robot, duty, self.world.time)
        if not self.scheduled:
            return
        self.schedules.stop([robot])
        if duty == Duty.WORKING or not self.schedules.is_under_way(robot):
            self._grace.ends.pop(robot, None)
            self.request_plan()
            return
        self._grace.ends.setdefault(robot, self.world.time + self._grace.seconds)
        waiting = self._grace.near(robot, self.duties).intersection(self._working())
        self.schedules.stop(waiting)
        for other in sorted(waiting):
            self.questions.close(other)
            self._hold(other)

    def _following(self) -> list[int]:
        """The working robots that need not wait for a neighbour."""
        waiting = self._grace.waiting(self.duties)
        return [robot for robot in self._working() if robot not in waiting]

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
        self.schedules.stop_at_knot(robot)

    def _cue_period(self, robot: int) -> float:
        return math.inf

    def _end_leg(self, robot: int) -> None:
        self._prompt(robot, 0, False)
        self._hold(robot)

    def _steer(self, robot: int, velocity: float) -> None:
        self.world.steer(robot, velocity)

    def _respond(self, robot: int, velocity: float, distance: float, touch: Touch) -> None:
        self.world.respond(robot, velocity, distance, felt=bool(touch.side))
