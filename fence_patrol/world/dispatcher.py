"""The world's exchange with robots and planner, who may be late, wrong or dead."""

import math

from fence_patrol.model.state import Duty
from fence_patrol.planner.schedule import Schedule
from fence_patrol.world.patrol import Patrol
from fence_patrol.world.questions import Prompt
from fence_patrol.world.retransmitter import Echo, Retransmitter, echo_of
from fence_patrol.world.rule_server import Reply
from fence_patrol.world.transport import Transport

_WARNING_PERIOD = 5.0


class Dispatcher:
    """Puts a patrol's questions, checks the answers, and goes on without those who give none."""

    def __init__(self, patrol: Patrol, transport: Transport, patience: float) -> None:
        self.retransmitter = Retransmitter(transport.ask, patrol.fleet.disturbances)
        self._patrol = patrol
        self._transport = transport
        self._patience = patience
        self._robots = patrol.fleet.robots
        self._called = 0  # the latest roster sent to the planner
        self._called_at = 0.0
        self._schedules: dict[int, Schedule] = {}
        self._awaited: set[int] = set()  # the robots whose schedules have yet to come
        self._planner_lost = False
        self._warned: dict[tuple[int, str], float] = {}

    def missing(self) -> list[str]:
        """Who has yet to answer."""
        if self._patrol.wants_plan:
            return ['the planner']
        return [self._robots[robot].name for robot in sorted(self._patrol.questions)]

    def ask(self, now: float) -> None:
        """Send whatever is new or due again."""
        patrol = self._patrol
        if patrol.wants_plan and self._called != patrol.roster:
            self._called, self._called_at, self._schedules = patrol.roster, now, {}
            self._awaited = {i for i, duty in enumerate(patrol.duties) if duty == Duty.WORKING}
            self._transport.request_schedules(patrol.roster, patrol.roster_state())
        self.retransmitter.ask(patrol.questions, now)

    def give_up_on_the_silent(self, now: float) -> None:
        """Stall robots that do not answer, and keep the old schedules if the planner does not."""
        patrol = self._patrol
        late = self.retransmitter.overdue(now - self._patience)
        self.retransmitter.silent.update(late)
        for robot in late:
            name = self._robots[robot].name
            self._transport.warn(f'{name} does not answer; it counts as stalled until it does')
            patrol.set_silent(robot, True)
        called = patrol.wants_plan and self._called == patrol.roster
        if called and now - self._called_at > self._patience:
            self._transport.warn('the planner does not answer; the robots keep their schedules')
            self._planner_lost = True
            patrol.adopt(self._schedules)

    def on_reply(self, robot: int, echo: Echo, reply: Reply, now: float) -> None:
        """Carry out a reply to the robot's open question, within its top speed."""
        patrol, top, velocity = self._patrol, self._robots[robot].walk_speed, reply.velocity
        asked = patrol.questions.get(robot)
        saying = isinstance(asked, Prompt) and asked.saying
        if not (math.isfinite(velocity or 0.0) and reply.distance >= 0):
            self._warn(robot, 'a command that is NaN or infinite was ignored', now)
        elif velocity is None and asked and not saying and echo == echo_of(asked):
            self._warn(robot, 'a reply without a velocity was ignored', now)
        elif not self.retransmitter.accept(robot, echo):
            if not self.retransmitter.is_duplicate(robot, echo):
                self._warn(
                    robot, 'a stale command was ignored: its header matches no contact', now
                )
        elif robot in self.retransmitter.silent:
            self.retransmitter.silent.discard(robot)
            self._transport.info(f'{self._robots[robot].name} answers again')
            patrol.set_silent(robot, False)
        elif velocity is None:
            if saying:
                patrol.questions.take_words(robot, reply.words)
        elif asked:  # A robot that knows nothing of saying answers at once.
            if abs(velocity) > top:
                self._warn(robot, f'a command was capped at its top speed, {top:g} m/s', now)
            patrol.answer(robot, min(max(velocity, -top), top), reply.distance)

    def on_schedule(self, robot: int, roster: int, schedule: Schedule) -> None:
        """Collect the schedules for the latest roster. The world uses only their times."""
        patrol = self._patrol
        if roster != patrol.roster or roster != self._called:
            return
        if self._planner_lost:
            self._planner_lost = False
            self._transport.info('the planner answers again')
            if not patrol.wants_plan:
                patrol.request_plan()
                return
        self._schedules[robot] = schedule
        self._awaited.discard(robot)
        if patrol.wants_plan and not self._awaited:
            patrol.adopt(self._schedules)

    def _warn(self, robot: int, text: str, now: float) -> None:
        if now - self._warned.get((robot, text), -math.inf) > _WARNING_PERIOD:
            self._warned[robot, text] = now
            self._transport.warn(f'{self._robots[robot].name}: {text}')
