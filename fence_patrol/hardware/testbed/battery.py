"""A base's battery in the testbed."""

import math

import numpy as np

from fence_patrol.hardware.sensing.samples import BatteryReading
from fence_patrol.hardware.testbed.physics import Testbed
from fence_patrol.model.rehearsal import Rehearsal

_PERIOD = 0.5
_SPREAD = 0.5  # The bases start with charges from full down to nearly this much less.
# Each of these is multiplied by `flaws`.
_SAG = 0.01  # while it drives
_NOISE = 0.003
_UNKNOWN = 0.02  # share of the messages


class Battery:
    """It runs down evenly, and fills in its dock. Every second base counts to 100, not to 1."""

    def __init__(self, testbed: Testbed, robot: int, rehearsal: Rehearsal) -> None:
        self._testbed, self._robot, self._rehearsal = testbed, robot, rehearsal
        self._random = np.random.default_rng([rehearsal.seed, robot, 2])
        self._level = 1 - _SPREAD * list(testbed.bases).index(robot) / len(testbed.bases)
        self._time = 0.0

    def read(self) -> BatteryReading | None:
        """The message that is due at the testbed's time, if any."""
        testbed, rehearsal = self._testbed, self._rehearsal
        if (elapsed := testbed.time - self._time) < _PERIOD:
            return None
        filling = rehearsal.dock_time if self._robot in testbed.docked else None
        level = self._level + elapsed / (filling or -rehearsal.battery_life)
        self._level, self._time = min(max(level, 0.0), 1.0), testbed.time
        if self._random.random() < _UNKNOWN * rehearsal.flaws:
            return BatteryReading(math.nan)
        drives = math.hypot(*testbed.velocity(self._robot)) > 0.02
        error = rehearsal.flaws * self._random.normal(-_SAG * drives, _NOISE)
        full = (1, 100)[self._robot % 2]
        return BatteryReading(min(max(self._level + error, 0.0), 1.0) * full)
