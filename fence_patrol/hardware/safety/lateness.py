"""How long to wait for late messages, when a simulator outruns the computer."""

import math
from collections import deque

_LONGEST, _LONGEST_REAL = 2.0, 0.5  # simulated and real seconds; one wait may exceed either
_MOST_RECENT, _DECAY = 6.0, 0.25  # seconds of recent waiting, and what a second of driving removes
_AFTER_WAIT = 1.0  # seconds after a wait in which a fault may have come of it
_FAST, _VERY_FAST = 1.2, 5.0  # times real time; at the second, commands too may be late
_SAMPLING = 0.5  # real seconds between two looks at the simulator's rate


class Lateness:
    """Keeps count of the waits. `now` is the simulator's time, and `real` the computer's.

    The fleet halts if one wait lasts 2 simulated seconds and half a real one, or if the bases keep
    waiting for over a fifth of the time.
    """

    def __init__(self) -> None:
        self.waiting = False
        self._waits, self._waited = 0, 0.0
        self._recent = 0.0
        self._last: tuple[float, float] | None = None
        self._began, self._late_at = (0.0, 0.0), -math.inf
        self._clocks: deque[tuple[float, float]] = deque(maxlen=6)

    @property
    def notes(self) -> tuple[str, ...]:
        """What the run's summary should say."""
        often = 'once' if self._waits == 1 else f'{self._waits} times'
        note = (
            f'The simulator outran this computer {often}, and the bases waited {self._waited:.1f} '
            's in all. A lower real-time factor gives truer figures.'
        )
        return (note,) * bool(self._waits)

    def update(self, late: bool, now: float, real: float) -> None:
        """Note whether messages are late now."""
        before, self._last = self._last or (now, real), (now, real)
        if not self._clocks or real - self._clocks[-1][1] >= _SAMPLING:
            self._clocks.append((now, real))
        if late and not self.waiting:
            self._waits, self._began = self._waits + 1, before
        passed, self.waiting = now - before[0], late
        if late:
            self._waited, self._late_at = self._waited + passed, now
        self._recent = max(self._recent + passed * (1 if late else -_DECAY), 0.0)

    def too_long(self, now: float, real: float) -> bool:
        """Whether this wait, or all the recent ones together, have gone on for too long."""
        long = now - self._began[0] > _LONGEST and real - self._began[1] > _LONGEST_REAL
        return self.waiting and (long or self._recent > _MOST_RECENT)

    def advice(self, now: float, real: float) -> str:
        """What to set, if the simulator's speed may have caused a fault that is found now."""
        then, real_then = self._clocks[0]
        rate = (now - then) / (real - real_then) if real > real_then else 1.0
        # One long silence may be a node or a sensor that has died.
        sure = self._recent > _MOST_RECENT and self._recent > now - self._began[0] + _LONGEST
        if not sure and rate < (_FAST if now - self._late_at <= _AFTER_WAIT else _VERY_FAST):
            return ''
        return (
            f'the simulator {"is" if sure else "may be"} too fast for this computer, at '
            f"{rate:.1f} times real time; set its real-time factor (Gazebo's real_time_factor) "
            f'to {round(rate / 2, 1) or 0.1:g} or less'
        )

    def reset(self) -> None:
        """Begin anew after a halt."""
        self.waiting, self._recent, self._last, self._late_at = False, 0.0, None, -math.inf
        self._clocks.clear()
