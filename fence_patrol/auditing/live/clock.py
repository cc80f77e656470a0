"""The time of a live audit, and of each guard's fixes."""

import math
from dataclasses import dataclass

from fence_patrol.model.times import DAY
from fence_patrol.tracks.formats.stamps import DELAY, SKEW


@dataclass
class GuardClock:
    """A guard's stamps, plus the `shift`, are the audit's times.

    Its last new `stamp` came when the node's clock read `own`, one `step` after that before.
    `lead` is how far it was ahead when it last needed a shift.
    """

    shift: float = math.nan
    stamp: float = math.nan
    own: float = math.nan
    step: float = 0.0
    lead: float = 0.0


class AuditClock:
    """It begins with the node's own clock, and then the stamps move it on.

    So it also follows messages that come faster than they were made. While all are silent, the
    node's clock runs it on. A guard whose clock is off, or jumps, is shifted to the time at which
    its fixes arrive.
    """

    def __init__(self, simulated: bool) -> None:
        self._simulated = simulated
        self._began = self._latest = self._set_at = self._first_shift = math.nan

    def now(self, own: float) -> float:
        """The time at this reading of the node's own clock. It is NaN before the first fix."""
        if self._simulated:
            return max(self._latest, own)
        return self._latest + max(own - self._set_at, 0.0)

    def time_of(self, guard: GuardClock, stamp: float, own: float) -> float:
        """The time of a guard's fix that arrives now."""
        if math.isnan(self._began):
            self._began = self._latest = self._set_at = own
        now = self.now(own)
        if not stamp:
            return now
        if self._simulated:  # If it is fast, one topic may be far behind another.
            guard.shift = 0.0 if abs(stamp - now) <= DAY else now - stamp
        elif not self._goes_on(guard, stamp, own):
            guard.shift = self._shift(guard, stamp, now)
        guard.lead = -guard.shift or guard.lead
        if stamp != guard.stamp:
            guard.step, guard.stamp, guard.own = stamp - guard.stamp, stamp, own
        if (time := stamp + guard.shift) > self._latest:
            self._latest, self._set_at = time, own
        return time

    def _goes_on(self, guard: GuardClock, stamp: float, own: float) -> bool:
        """Whether a stamp follows from the guard's last one. A fix may be late, but not early."""
        step, elapsed = stamp - guard.stamp, own - guard.own
        if not step:
            return elapsed <= SKEW
        pace = max((self._latest - self._began) / max(self._set_at - self._began, 0.01), 1.0)
        early = stamp + guard.shift - self.now(own)
        usual = pace * (elapsed + SKEW), 2 * guard.step
        return step >= -SKEW and (early <= SKEW or any(step <= each for each in usual))

    def _shift(self, guard: GuardClock, stamp: float, now: float) -> float:
        """None if its clock is right, or that of the first guard if it agrees with that one."""
        if math.isnan(self._first_shift):
            self._first_shift = 0.0 if -SKEW <= now - stamp <= DELAY else now - stamp
        behind = SKEW
        if math.isnan(guard.shift):  # In messages that come fast, the others may be far ahead.
            behind = DELAY + max(self._latest - self._set_at, 0.0)
        for shift in 0.0, self._first_shift:
            if -SKEW <= now - stamp - shift <= behind:
                return shift
        return now - stamp
