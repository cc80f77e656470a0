"""Hand a base that patrols on board over to other software, and take it back."""

from fence_patrol.hardware.onboard.onboard_controller import Pilot
from fence_patrol.hardware.safety.release import ON_REQUEST, Release
from fence_patrol.hardware.sensing.battery_monitor import Gauge, low_text

RELEASED = 'released: '


class Keeper:
    """Stands between a pilot and its node. To the pilot, a release is one more problem."""

    def __init__(self, pilot: Pilot) -> None:
        self.release, self.gauge = Release(), Gauge(pilot.base.release_below)
        self._pilot, self._why = pilot, ''
        self._wiring: list[str] = []

    def let_go(self, why: str = ON_REQUEST) -> None:
        """Release the base."""
        self._why = self._why or why
        self.release.set(True)

    def start(self, now: float) -> list[str]:
        """Arm a base that is not released, or return what is wrong."""
        if self.release.active:
            return ['it is released; on_duty: true takes it back']
        return self._pilot.start(now)

    def take_back(self, now: float) -> list[str]:
        """Arm the base, also if it is released, or return what is wrong."""
        self._pilot.wiring = self._wiring
        if not (problems := self._low(now) or self._pilot.start(now)):
            self._why = ''
            self.release.set(False)
        return problems

    def command(self, wiring: list[str], now: float) -> tuple[float, float]:
        """The pilot's command. Send it only if the `release` allows."""
        for why in self._low(now):
            self.let_go(why)
        self._wiring = wiring
        self._pilot.wiring = wiring + ['it is released'] * self.release.active
        return self._pilot.command(now)

    def status(self, now: float) -> tuple[str, str]:
        """A level, and what the base is doing or why it is not."""
        return ('WARN', RELEASED + self._why) if self.release.active else self._pilot.status(now)

    def _low(self, now: float) -> list[str]:
        level = self._pilot.base.release_below
        return [low_text(self.gauge.charge(now), level)] if self.gauge.is_low(now) else []
