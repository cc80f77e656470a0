"""Hand a base that patrols on board over to other software, and take it back."""

from fence_patrol.hardware.onboard.onboard_controller import OnboardController
from fence_patrol.hardware.safety.release import ON_REQUEST, Release
from fence_patrol.hardware.sensing.battery_monitor import BatteryMonitor, low_text

RELEASED = 'released: '


class ControlHandover:
    """Stands between a controller and its node. It reports a release as a fault."""

    def __init__(self, controller: OnboardController) -> None:
        self.release, self.battery_monitor = (
            Release(),
            BatteryMonitor(controller.base.release_below),
        )
        self._controller, self._why = controller, ''
        self._wiring: list[str] = []

    def let_go(self, why: str = ON_REQUEST) -> None:
        """Release the base."""
        self._why = self._why or why
        self.release.set(True)

    def start(self, now: float) -> list[str]:
        """Arm a base that is not released, or return what is wrong."""
        if self.release.active:
            return ['it is released; on_duty: true takes it back']
        return self._controller.start(now)

    def take_back(self, now: float) -> list[str]:
        """Arm the base, also if it is released, or return what is wrong."""
        self._controller.wiring = self._wiring
        if not (problems := self._low(now) or self._controller.start(now)):
            self._why = ''
            self.release.set(False)
        return problems

    def command(self, wiring: list[str], now: float) -> tuple[float, float]:
        """The controller's command. Send it only if the `release` allows."""
        for why in self._low(now):
            self.let_go(why)
        self._wiring = wiring
        self._controller.wiring = wiring + ['it is released'] * self.release.active
        return self._controller.command(now)

    def status(self, now: float) -> tuple[str, str]:
        """A level, and what the base is doing or why it is not."""
        return (
            ('WARN', RELEASED + self._why) if self.release.active else self._controller.status(now)
        )

    def _low(self, now: float) -> list[str]:
        level = self._controller.base.release_below
        return (
            [low_text(self.battery_monitor.charge(now), level)]
            if self.battery_monitor.is_low(now)
            else []
        )
