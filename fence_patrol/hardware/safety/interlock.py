"""Gate a session with real bases."""

import math
import re

from fence_patrol.hardware.driving.base_patrol import BasePatrol
from fence_patrol.hardware.driving.driver import BaseStatus
from fence_patrol.hardware.safety.handover import Handover
from fence_patrol.hardware.safety.health import BaseHealth
from fence_patrol.hardware.safety.lateness import Lateness
from fence_patrol.hardware.sensing.pose_stream import STALE
from fence_patrol.model.status import HALTED, RUNNING, WAITING
from fence_patrol.options import Options
from fence_patrol.world.session import Session
from fence_patrol.world.transport import Transport

_DISCOVERY_TIME = 6.0  # seconds for discovery, before the check's findings are worth logging
_LOG_PERIOD = 1.0
_WAITING = 'the simulator has outrun this computer; the bases stand whenever messages are late'


class Interlock:
    """Starts a session only when the check passes, and halts it on any fault.

    `now` may be a simulator's time. The wait for nodes, and for users to read, is in `real` time.
    If the bases are `simulated`, late messages only stop them until all are on time again.
    """

    def __init__(
        self,
        session: Session,
        patrol: BasePatrol,
        options: Options,
        transport: Transport,
        real: float,
        simulated: bool = False,
    ) -> None:
        self._lateness = Lateness() if simulated else None
        self.health = BaseHealth(patrol)
        self.handover = Handover(patrol, self.health, transport)
        self.released = patrol.released
        self.wiring: list[str] = []  # what the node found wrong
        self._noticed: set[str] = set()
        self._real = real
        self._session = session
        self._patrol = patrol
        self._transport = transport
        self._armed = False
        self._start_by = real + options.wait if options.start else None
        self._log_at = real + _DISCOVERY_TIME
        self._logged: str | None = None

    def start(self, now: float) -> list[str]:
        """Arm the bases, or return what is wrong."""
        if self._armed:
            return []
        if problems := self._check(now):
            return problems
        self._log_notices()
        self._armed, self._start_by = True, None
        if self._session.phase == HALTED and self._patrol.scheduled:
            self._patrol.request_plan()  # The bases rolled on, or were moved.
        return self._session.start(now)

    def halt(self, reason: str, now: float) -> None:
        """Disarm the bases until the next `start`."""
        self._armed, self._start_by, self._logged = False, None, None
        self._log_at = self._real + _LOG_PERIOD
        if self._lateness:
            self._lateness.reset()
        self._session.halt(reason, now)

    def on_status(self, robot: int, status: BaseStatus, now: float) -> None:
        """Take in a driver's status."""
        self._session.catch_up(now)
        trusted = self._session.phase == RUNNING and not status.problems
        self.health.on_status(robot, status, trusted, now)
        if not self._session.over:
            self.handover.on_status(robot, status)
        self._session.changed = True

    def release(self, robot: int, now: float) -> None:
        """Hand a base over to other software."""
        self._session.catch_up(now)
        self.handover.release(robot)

    def set_on_duty(self, robot: int, on_duty: bool, now: float) -> list[str]:
        """Take a released base back, or count it as carried off. Return what forbids that."""
        self._session.catch_up(now)
        if self._session.over:
            return ['the run is over']
        return (self.handover.take_back if on_duty else self.handover.carry_off)(robot, now)

    def tick(self, now: float, real: float) -> None:
        """Halt on a fault; while disarmed, keep the user told what stands in the way."""
        self._real, self._session.bases = real, self.handover.news(now)
        if self._session.over:
            self._armed = False
        elif not self._armed:
            self._stand_by(now)
        elif faults := '; '.join(self.wiring or self._faults(now)):
            self._transport.warn(f'all bases stopped. {faults}')
            self.halt(faults, now)

    def drives(self, now: float) -> dict[int, float] | None:
        """Each base's velocity, or None while disarmed. One whose node is slow gets zero."""
        waiting = self._lateness and self._lateness.waiting
        if waiting or not (self._armed and self._session.phase == RUNNING):
            return None
        slow = self._session.dispatcher.retransmitter.overdue(now - STALE)
        return self._patrol.free_drives() | dict.fromkeys(slow, 0.0)

    def _faults(self, now: float) -> list[str]:
        """The faults that halt the run."""
        health, lateness = self.health, self._lateness
        faults = health.faults(now)
        if not lateness:
            return faults
        late = bool(faults) and health.only_late(now)
        if lateness.waiting and not faults:
            faults = health.overruns()
        lateness.update(late, now, self._real)
        if late and not lateness.too_long(now, self._real):
            self._session.notes = lateness.notes
            self._notice(_WAITING)
            return []
        return faults and [*faults, *filter(None, [lateness.advice(now, self._real)])]

    def _check(self, now: float) -> list[str]:
        """Before the first start all nodes must be there, or the bases would set off later."""
        if self.wiring:
            return self.wiring
        absent = self._transport.absent() if self._session.phase == WAITING else []
        return self.health.check(now) + [f'{who}: its node has not shown up' for who in absent]

    def _log_notices(self) -> None:
        for notice in self.health.notices():
            self._notice(notice)

    def _notice(self, text: str) -> None:
        if (key := _without_figures(text)) not in self._noticed:
            self._noticed.add(key)
            self._transport.warn(text)

    def _stand_by(self, now: float) -> None:
        session = self._session
        problems = self.start(now) if self._start_by else self._check(now)
        if self._armed:
            return
        text = '; '.join(problems)
        if session.phase != HALTED:
            session.reason = text or 'ready; waiting for fence/start'
        elif self.wiring:  # A reset explains the fault that came just before it.
            session.reason = text
        if self._real > (self._start_by or math.inf):
            session.end(now, f'the hardware check failed. {text}')
            return
        if self._real >= self._log_at and _without_figures(text) != self._logged:
            self._log_at, self._logged = self._real + _LOG_PERIOD, _without_figures(text)
            self._log_notices()
            for problem in problems:
                self._transport.warn(f'not ready: {problem}')
            if not problems:
                self._transport.info(
                    'the check passes; to move, call the service fence/start or use --start'
                )


def _without_figures(text: str) -> str:
    """Two messages that differ only in a measured figure count as one."""
    return re.sub(r'-?\d+\.\d+', '', text)
