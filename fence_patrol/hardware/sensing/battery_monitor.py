"""From a base's battery messages to its charge."""

import math

from fence_patrol.hardware.sensing.samples import BatteryReading

_PER_CENT = 1.5  # A full battery may read a little above 1, but no share is as high as this.
_FULLEST = 1.5  # times full; a higher reading is no charge at all
_OLDEST = 60.0  # seconds for which a reading counts
_SAG = 2.0  # seconds for which a start may pull the reading down


class BatteryMonitor:
    """BatteryState's percentage is a share of 1, but a TurtleBot3 or a Kobuki counts to 100.

    The first reading that is too high for a share tells which this base does.
    """

    def __init__(self, level: float | None) -> None:
        self._level = level or 0.0
        self._full = 1.0
        self._latest, self._heard, self._low_since = math.nan, -math.inf, math.inf

    def see(self, reading: BatteryReading, now: float) -> None:
        """Take in a message. One that knows no charge is skipped."""
        value = reading.percentage
        if not (0 <= value <= 100 * _FULLEST and (value or reading.present)):
            return
        if now - self._heard > _OLDEST:
            self._low_since = math.inf
        if value > _PER_CENT:
            self._full = 100.0
        self._latest, self._heard = min(round(value / self._full, 5), 1.0), now
        self._low_since = min(self._low_since, now) if self._latest < self._level else math.inf

    def charge(self, now: float) -> float:
        """The share of a full charge, or NaN if that is not known."""
        return self._latest if now - self._heard <= _OLDEST else math.nan

    def is_low(self, now: float) -> bool:
        """Whether the charge has stayed below the level."""
        return now - self._low_since >= _SAG and self.charge(now) < self._level


def low_text(charge: float, level: float | None) -> str:
    """Why a base cannot patrol."""
    per_cent = math.floor(100 * charge + 1e-4)  # Rounded up, it might equal the level.
    return f'its charge of {per_cent}% is below release_below, {level or 0:.0%}'
