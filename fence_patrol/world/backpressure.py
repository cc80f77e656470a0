"""Keep the world from outrunning its monitor."""

import math
from collections import deque

DEPTH = 2000  # states that DDS holds for the monitor
_MOST = 250
_EXIT_DELAY = 5.0  # the longest wait for the monitor's summary


class Backpressure:
    """The published states that the monitor has not acknowledged yet."""

    def __init__(self, patience: float) -> None:
        self._has_summary = False
        self._patience = patience
        self._stamps: deque[int] = deque(maxlen=DEPTH)
        self._heard = -math.inf

    def published(self, stamp: int) -> None:
        """Note a state that went out."""
        self._stamps.append(stamp)

    def acknowledged(self, stamp: int, final: bool, now: float) -> None:
        """Note that the monitor has seen everything up to `stamp`."""
        while self._stamps and self._stamps[0] <= stamp:
            self._stamps.popleft()
        self._heard = now
        self._has_summary |= final

    def monitor_left(self) -> None:
        """Note that there is no monitor. What one says just before it exits can be lost."""
        self._heard = -math.inf

    def monitor_alive(self, now: float) -> bool:
        """Whether a monitor has spoken lately."""
        return now - self._heard < self._patience

    def may_exit(self, ended_at: float, now: float) -> bool:
        """Whether a run that has ended need wait no longer for the monitor's summary."""
        return self._has_summary or now - ended_at > _EXIT_DELAY or not self.monitor_alive(now)

    def full(self, now: float) -> bool:
        """Whether the world should wait for a monitor that is alive but behind."""
        return len(self._stamps) >= _MOST and self.monitor_alive(now)
