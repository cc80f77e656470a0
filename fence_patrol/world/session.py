"""A patrol against the wall clock: waiting, running, halting and ending."""

import math
from dataclasses import replace

from fence_patrol.model.modes import best_period
from fence_patrol.model.state import State
from fence_patrol.model.status import ENDINGS, FAILED, FINISHED, HALTED, RUNNING, WAITING, Status
from fence_patrol.options import Options
from fence_patrol.world.backlog import Backlog
from fence_patrol.world.clock import RunClock
from fence_patrol.world.dispatcher import Dispatcher
from fence_patrol.world.patrol import Patrol
from fence_patrol.world.retransmitter import Echo
from fence_patrol.world.transport import Transport

STOP_REASON = 'fence/stop'
HEARTBEAT = 0.05  # the longest wall time between two states
_REMINDER = 5.0  # between two messages on who is missing
# A follower knows its next leg in advance, so even real time waits this long for its word.
_GRACE = 0.1
_FAREWELL = 5.0  # the longest wait for the monitor's summary
_LONGEST = 2e9  # seconds; a ROS stamp holds little more
_STEPS_A_TICK = 100


class Session:
    """Call `tick` after every message, and again by the wall time that it returns."""

    def __init__(
        self, patrol: Patrol, options: Options, transport: Transport, wall: float
    ) -> None:
        fleet = patrol.fleet
        self.patrol = patrol
        self.dispatcher = Dispatcher(patrol, transport, options.patience)
        self.backlog = Backlog(options.patience)
        self.phase = WAITING
        self.reason = ''
        self.changed = True  # since the last state went out
        self._options = options
        self._transport = transport
        self._names = fleet.names
        self._realtime = options.realtime(fleet)
        self._clock = RunClock(options.speed, self._realtime, best_period(fleet, patrol.mode))
        self._duties = patrol.duties
        self._begun_at: float | None = None
        self._held = ''  # the reason for a halt
        self._only_contacts_can_end = bool(
            options.contacts and not options.duration and not fleet.has_hardware
        )
        self._shown_at = self._reminded_at = self._ended_at = wall
        self._blocked_at = math.inf

    @property
    def time(self) -> float:
        """Seconds since the robots first set off."""
        return self.patrol.world.now + self._clock.halted

    @property
    def over(self) -> bool:
        """Whether the run has ended."""
        return self.phase in ENDINGS

    def status(self) -> Status:
        """The phase of the run, and what only the world knows."""
        patrol, notes = self.patrol, self.patrol.notes()
        return Status(self.phase, self.reason, self.time, patrol.world.contacts, patrol.jam, notes)

    def done(self, wall: float) -> bool:
        """Whether the run is over, and any monitor has had its last word."""
        waited = wall - self._ended_at > _FAREWELL
        settled = self.backlog.has_summary or waited or not self.backlog.monitor_alive(wall)
        return self.over and settled

    def start(self, wall: float) -> list[str]:
        """Begin the run, or resume it after a halt. Return what forbids that."""
        if self.over:
            return ['the run is over']
        self._held = ''
        if self._begun_at is None:
            self._begun_at = self._reminded_at = wall
            self.patrol.begin()
        elif self.phase == HALTED:
            self._clock.stand(self.patrol.world.now, wall)
            self._show(wall)
            self._enter(RUNNING, '', wall)
        return []

    def halt(self, reason: str, wall: float) -> None:
        """Stop every robot until `start`."""
        self._held = reason
        if self.phase == RUNNING:
            self._enter(HALTED, reason, wall)

    def end(self, wall: float, failure: str = '') -> None:
        """End the run, well or with the reason for its failure."""
        if not self.over:
            self._ended_at = wall
            self._enter(FAILED if failure else FINISHED, failure, wall)

    def on_command(self, robot: int, echo: Echo, velocity: float, wall: float) -> None:
        """Take a robot's answer. In real time it has stood until now."""
        self.catch_up(wall)
        self.dispatcher.on_command(robot, echo, velocity, wall)

    def set_on_duty(self, robot: int, on_duty: bool, wall: float) -> bool:
        """Lift a robot off the fence or put it back, if the run is under way."""
        self.catch_up(wall)
        if self.phase not in (RUNNING, HALTED):
            return False
        self.patrol.act('restore' if on_duty else 'remove', robot)
        self.dispatcher.ask(wall)
        return True

    def catch_up(self, wall: float) -> None:
        """In real time, bring the patrol up to the wall clock before something changes it."""
        if self._realtime and self.phase == RUNNING:
            self._run(wall)

    def tick(self, wall: float) -> float:
        """Do all that is due, and return the wall time of the next thing."""
        wake = math.inf
        if self.phase == WAITING and self._begun_at is not None:
            self._gather(wall, self._begun_at)
        elif self.phase == HALTED:
            self._clock.stand(self.patrol.world.now, wall)
            self.dispatcher.ask(wall)
            if self.time >= (self._options.duration or math.inf):
                self.end(wall, '' if self.reason == STOP_REASON else f'halted: {self.reason}')
        if self.phase == RUNNING:
            self.dispatcher.give_up_on_the_silent(wall)
            wake = self._run(wall)
        if wall - self._shown_at >= HEARTBEAT:
            self._show(wall)
        if not self.over:
            wake = min(wake, self.dispatcher.retransmitter.next_send)
        return min(wake, self._shown_at + HEARTBEAT)

    def _gather(self, wall: float, since: float) -> None:
        self.dispatcher.ask(wall)
        missing = self.dispatcher.missing()
        if self._options.monitor and not self.backlog.monitor_alive(wall):
            missing.append('the monitor')
        who = ', '.join(missing)
        self.reason = f'waiting for {who}'
        if not missing:
            self._clock.set(0.0, wall)
            self._enter(HALTED if self._held else RUNNING, self._held, wall)
        elif wall - since > self._options.wait:
            self.end(
                wall, f'{who} did not show up within {self._options.wait:g} s (the option wait)'
            )
        elif wall - self._reminded_at > _REMINDER:
            self._reminded_at = wall
            self._transport.warn(self.reason)

    def _run(self, wall: float) -> float:
        patrol, world, options = self.patrol, self.patrol.world, self._options
        last = (options.duration or _LONGEST) - self._clock.halted
        self.dispatcher.ask(wall)
        for _ in range(_STEPS_A_TICK):
            self._collect()
            if patrol.jam:
                self.end(wall, f'the robots jammed at {patrol.jam.time:.6g} s')
                return wall
            if self._blocked(wall):
                return math.inf
            if world.contacts >= (options.contacts or math.inf):
                self.end(wall)
                return wall
            if not self._realtime and self.backlog.full(wall):
                return math.inf
            state = self._state() if self.changed else None
            arrived = patrol.step(min(self._clock.allowed(world.now, wall), last), 1)
            self.dispatcher.ask(wall)  # first, so that the robots work while the state goes out
            if state:
                self._show(wall, state)
            if arrived:
                lifeless = patrol.next_due == math.inf and not self.dispatcher.retransmitter.silent
                waits_in_vain = lifeless and not patrol.questions and not patrol.wants_plan
                if world.now >= last or (waits_in_vain and self._only_contacts_can_end):
                    self.end(wall)
                return self._clock.wall_at(min(patrol.next_due, last))
        return wall

    def _blocked(self, wall: float) -> bool:
        """Whether time has to wait for answers."""
        if not (self.patrol.questions or self.patrol.wants_plan):
            self._blocked_at = math.inf
            return False
        self._blocked_at = min(self._blocked_at, wall)
        return not self._realtime or (self.patrol.scheduled and wall < self._blocked_at + _GRACE)

    def _collect(self) -> None:
        world = self.patrol.world
        if len(world.take_moves()) or self.patrol.duties is not self._duties:
            self.changed, self._duties = True, self.patrol.duties
        rows = world.take_contacts()
        if self._options.events and len(rows):
            rows[:, 0] += self._clock.halted
            self._transport.record(rows)

    def _enter(self, phase: str, reason: str, wall: float) -> None:
        self._collect()
        self.phase, self.reason = phase, reason
        self._show(wall)

    def _state(self) -> State:
        state = self.patrol.state()
        if self.phase != RUNNING:
            state = replace(state, velocities=[0.0] * len(self._names))
        return replace(state, time=self.time) if self._clock.halted else state

    def _show(self, wall: float, state: State | None = None) -> None:
        state = state or self._state()
        self.changed, self._shown_at = False, wall
        self.backlog.published(round(state.time * 1e9))
        self._transport.show(state)
