"""A patrol against its node's clock: waiting, running, halting and ending.

`time` is the run's own, from 0. `now` is the node's: the computer's, or a simulator's.
"""

import math
from dataclasses import replace

from fence_patrol.model.checks import listed
from fence_patrol.model.state import State
from fence_patrol.model.status import (
    ALL_STAND,
    ENDINGS,
    HALTED,
    RUNNING,
    WAITING,
    BaseNews,
    Status,
)
from fence_patrol.model.times import time_text
from fence_patrol.options import Options
from fence_patrol.world.backpressure import Backpressure
from fence_patrol.world.clock import RunClock
from fence_patrol.world.dispatcher import Dispatcher
from fence_patrol.world.patrol import Patrol
from fence_patrol.world.retransmitter import Echo
from fence_patrol.world.rule_server import Reply
from fence_patrol.world.transport import Transport

HEARTBEAT = 0.05  # the longest time between two states
_REMINDER = 5.0  # between two messages on who is missing
# A follower knows its next leg in advance, so even real time waits this long for its word.
_GRACE = 0.1
_LONGEST = 2e9  # seconds; a ROS stamp holds little more
_STEPS_A_TICK = 100


class Session:
    """Call `tick` after every message, and again by the moment that it returns."""

    def __init__(self, patrol: Patrol, options: Options, transport: Transport, now: float) -> None:
        fleet = patrol.fleet
        self.patrol = patrol
        self.dispatcher = Dispatcher(patrol, transport, options.patience)
        self.backpressure = Backpressure(options.patience)
        self.phase = WAITING
        self.reason = ''
        self.notes: tuple[str, ...] = ()  # for the summary, beside the patrol's
        self.bases: tuple[BaseNews, ...] = ()
        self.changed = True  # since the last state went out
        self._options = options
        self._transport = transport
        self._names = fleet.names
        self._realtime = options.realtime(fleet)
        self._clock = RunClock(options.speed, self._realtime, patrol.mode.period(fleet))
        self._duties = patrol.duties
        self._begun_at: float | None = None
        self._held = ''  # the reason for a halt
        self._only_contacts_can_end = bool(
            options.contacts and not options.duration and not fleet.has_hardware
        )
        self._shown_at = self._reminded_at = self._ended_at = now
        self._blocked_at = math.inf

    @property
    def time(self) -> float:
        """Seconds since the robots first set off."""
        return self.patrol.world.time + self._clock.halted

    @property
    def over(self) -> bool:
        """Whether the run has ended."""
        return self.phase in ENDINGS

    def status(self) -> Status:
        """The phase of the run, and what only the world knows."""
        told = self.patrol.status(self._clock.halted)
        notes = (*told.notes, *self.notes)
        return replace(told, phase=self.phase, reason=self.reason, notes=notes, bases=self.bases)

    def done(self, now: float) -> bool:
        """Whether the run is over, and any monitor has sent its summary."""
        return self.over and self.backpressure.may_exit(self._ended_at, now)

    def start(self, now: float) -> list[str]:
        """Begin the run, or resume it after a halt. Return what forbids that."""
        if self.over:
            return ['the run is over']
        self._held = ''
        if self._begun_at is None:
            self._begun_at = self._reminded_at = now
            self.patrol.begin()
        elif self.phase == HALTED:
            self._clock.stand(self.patrol.world.time, now)
            self._show(now)
            self._enter(RUNNING, '', now)
        return []

    def halt(self, reason: str, now: float) -> None:
        """Stop every robot until `start`."""
        self._held = reason
        if self.phase == RUNNING:
            self._enter(HALTED, reason, now)

    def end(self, now: float, failure: str = '', standstill: str = '') -> None:
        """End the run. For the two reasons, see `Status`."""
        if not self.over:
            last = Status(self.phase, self.reason).ended(failure, standstill)
            self._ended_at = now
            self._enter(last.phase, last.reason, now)

    def on_reply(self, robot: int, echo: Echo, reply: Reply, now: float) -> None:
        """Take a robot's answer. In real time it has stood until now."""
        self.catch_up(now)
        if reply.failure:
            self.end(now, reply.failure)
        else:
            self.dispatcher.on_reply(robot, echo, reply, now)

    def set_on_duty(self, robot: int, on_duty: bool, now: float) -> bool:
        """Lift a robot off the fence or put it back, if the run is under way."""
        self.catch_up(now)
        if self.phase not in (RUNNING, HALTED):
            return False
        self.patrol.act('restore' if on_duty else 'remove', robot)
        self.dispatcher.ask(now)
        return True

    def catch_up(self, now: float) -> None:
        """In real time, bring the patrol up to `now` before something changes it."""
        if self._realtime and self.phase == RUNNING:
            self._run(now)

    def tick(self, now: float) -> float:
        """Do all that is due, and return when the next thing is."""
        wake = math.inf
        if self.phase == WAITING and self._begun_at is not None:
            self._gather(now, self._begun_at)
        elif self.phase == HALTED:
            self._clock.stand(self.patrol.world.time, now)
            self.dispatcher.ask(now)
            if self.time >= (self._options.duration or math.inf):
                self.end(now)
        if self.phase == RUNNING:
            self.dispatcher.give_up_on_the_silent(now)
            wake = self._run(now)
        if now - self._shown_at >= HEARTBEAT:
            self._show(now)
        if not self.over:
            wake = min(wake, self.dispatcher.retransmitter.next_send)
        return min(wake, self._shown_at + HEARTBEAT)

    def _gather(self, now: float, since: float) -> None:
        self.dispatcher.ask(now)
        missing = self.dispatcher.missing()
        if self._options.monitor and not self.backpressure.monitor_alive(now):
            missing.append('the monitor')
        who = listed(missing)
        self.reason = f'waiting for {who}'
        if not missing:
            self._clock.set(0.0, now)
            self._enter(HALTED if self._held else RUNNING, self._held, now)
        elif now - since > self._options.wait:
            self.end(
                now,
                f'{who} did not show up within {self._options.wait:g} s; raise the option wait',
            )
        elif now - self._reminded_at > _REMINDER:
            self._reminded_at = now
            self._transport.warn(self.reason)

    def _run(self, now: float) -> float:
        patrol, world, options = self.patrol, self.patrol.world, self._options
        last = (options.duration or _LONGEST) - self._clock.halted
        self.dispatcher.ask(now)
        for _ in range(_STEPS_A_TICK):
            self._collect()
            if patrol.jam:
                self.end(now, f'the robots jammed at {time_text(patrol.jam.time)}')
                return now
            if self._blocked(now):
                return math.inf
            if world.contacts >= (options.contacts or math.inf):
                self.end(now)
                return now
            if not self._realtime and self.backpressure.full(now):
                return math.inf
            state = self._state() if self.changed else None
            arrived = patrol.step(min(self._clock.allowed(world.time, now), last), 1)
            self.dispatcher.ask(now)  # first, so that the robots work while the state goes out
            if state:
                self._show(now, state)
            if arrived:
                standing = patrol.next_due == math.inf and not self.dispatcher.retransmitter.silent
                waits_in_vain = standing and not patrol.questions and not patrol.wants_plan
                if world.time >= last:
                    self.end(now)
                elif waits_in_vain and self._only_contacts_can_end:
                    self.end(now, standstill=ALL_STAND)
                return self._clock.due_at(min(patrol.next_due, last))
        return now

    def _blocked(self, now: float) -> bool:
        """Whether time has to wait for answers."""
        if not (self.patrol.questions or self.patrol.wants_plan):
            self._blocked_at = math.inf
            return False
        self._blocked_at = min(self._blocked_at, now)
        return not self._realtime or (self.patrol.scheduled and now < self._blocked_at + _GRACE)

    def _collect(self) -> None:
        world = self.patrol.world
        if len(world.take_moves()) or self.patrol.duties is not self._duties:
            self.changed, self._duties = True, self.patrol.duties
        rows = world.take_contacts()
        if self._options.events and len(rows):
            rows[:, 0] += self._clock.halted
            self._transport.record(rows)

    def _enter(self, phase: str, reason: str, now: float) -> None:
        self._collect()
        self.phase, self.reason = phase, reason
        self._show(now)

    def _state(self) -> State:
        state = self.patrol.state()
        if self.phase != RUNNING:
            state = replace(state, velocities=[0.0] * len(self._names))
        return replace(state, time=self.time) if self._clock.halted else state

    def _show(self, now: float, state: State | None = None) -> None:
        state = state or self._state()
        self.changed, self._shown_at = False, now
        self.backpressure.published(round(state.time * 1e9))
        self._transport.show(state)
