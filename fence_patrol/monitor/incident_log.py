"""What each change of duty cost. Batteries may cause any number of changes."""

from collections import defaultdict, deque
from collections.abc import Iterable

from fence_patrol.model.fleet import Fleet, Incident
from fence_patrol.model.robot import Robot
from fence_patrol.model.state import Duty
from fence_patrol.model.summary import IncidentReport
from fence_patrol.monitor.coverage import Coverage

_KEPT = 5  # from the start of the run, and as many from its end
_STAMP_ERROR = 1e-6
_ACTIONS = {Duty.WORKING: 'restore', Duty.STALLED: 'stall', Duty.REMOVED: 'remove'}


class IncidentLog:
    """Keeps every report, except that of robots on batteries it keeps the first and last few.

    The fleet's own incidents are always kept. The reports on the latest changes are still open.
    """

    def __init__(self, fleet: Fleet, coverage: Coverage) -> None:
        self.left_out = 0
        self._coverage, self._is_for_charge = coverage, _Causes(fleet).is_for_charge
        self._open: list[tuple[float, str, str]] = []  # time, action, robot
        self._for_charge: list[bool] = []  # of each open one
        self._kept: list[IncidentReport] = []
        self._last: deque[IncidentReport] = deque(maxlen=_KEPT)
        self._room, self._peak = _KEPT, 0.0

    def add(self, time: float, changes: Iterable[tuple[Robot, Duty]]) -> None:
        """Take in robots' new duties, and close the reports on earlier changes."""
        if self._open and time > self._open[0][0]:
            for each in zip(self._open_reports(time), self._for_charge):
                self._keep(*each)
            self._open, self._for_charge = [], []
        for robot, duty in changes:
            self._open.append((time, _ACTIONS[duty], robot.name))
            self._for_charge.append(self._is_for_charge(*self._open[-1]))

    def reports(self, time: float) -> tuple[IncidentReport, ...]:
        """Those that are kept or open at this time, in order."""
        found = [*self._kept, *self._last, *self._open_reports(time)]
        return tuple(sorted(found, key=lambda each: each.time))

    def peak_for_charge(self, time: float) -> float:
        """The largest idleness after any change that may be a battery's doing, or 0."""
        still_open = zip(self._open_reports(time), self._for_charge)
        return max([self._peak, *(each.peak_idleness for each, ours in still_open if ours)])

    def _keep(self, report: IncidentReport, for_charge: bool) -> None:
        if for_charge:
            self._peak = max(self._peak, report.peak_idleness)
            self._room -= 1
        if for_charge and self._room < 0:
            self.left_out += len(self._last) == _KEPT
            self._last.append(report)
        else:
            self._kept.append(report)

    def _open_reports(self, time: float) -> list[IncidentReport]:
        maximum, age = self._coverage.maximum, time - self._coverage.oldest()[0]
        recovered = age <= maximum.limit and time - maximum.last_excess >= 2 * maximum.limit
        peak = max(maximum.followed_peak, age)
        return [
            IncidentReport(at, action, name, peak, maximum.last_excess - at if recovered else None)
            for at, action, name in self._open
        ]


class _Causes:
    """Tells the changes that the fleet file plans from those that batteries cause."""

    def __init__(self, fleet: Fleet) -> None:
        self._on_batteries = {robot.name for robot in fleet.robots if robot.has_battery}
        self._planned: dict[str, deque[Incident]] = defaultdict(deque)
        for incident in fleet.incidents:
            self._planned[incident.robot].append(incident)

    def is_for_charge(self, time: float, action: str, robot: str) -> bool:
        """Whether a change of duty may be a battery's doing. Ask once for each, in order."""
        planned, last = self._planned[robot], None
        while planned and planned[0].at <= time + _STAMP_ERROR and last != action:
            last = planned.popleft().action
        return robot in self._on_batteries and action != 'stall' and last != action


def without_batteries(
    fleet: Fleet, reports: Iterable[IncidentReport]
) -> tuple[IncidentReport, ...]:
    """Those of a run's reports that cannot be a battery's doing."""
    is_for_charge = _Causes(fleet.simulated()).is_for_charge
    return tuple(each for each in reports if not is_for_charge(each.time, each.action, each.robot))
