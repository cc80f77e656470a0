"""The reports on a run's changes of duty, of which batteries may cause any number."""

from collections import defaultdict, deque
from collections.abc import Iterable

from fence_patrol.model.fleet import Fleet, Incident
from fence_patrol.model.summary import IncidentReport

_KEPT = 5  # from the start of the run, and as many from its end
_STAMP_ERROR = 1e-6


class IncidentList:
    """Keeps every report, except that of robots on batteries it keeps the first and last few.

    The fleet's own incidents are always kept. `peak` is the largest idleness after the others.
    """

    def __init__(self, fleet: Fleet) -> None:
        self.left_out = 0
        self.peak: float | None = None
        self._on_batteries = {robot.name for robot in fleet.robots if robot.has_battery}
        self._planned: dict[str, deque[Incident]] = defaultdict(deque)
        for incident in fleet.incidents:
            self._planned[incident.robot].append(incident)
        self._kept: list[IncidentReport] = []
        self._last: deque[IncidentReport] = deque(maxlen=_KEPT)
        self._room = _KEPT

    def is_for_charge(self, time: float, action: str, robot: str) -> bool:
        """Whether a change of duty may be a battery's doing. Ask once for each, in order."""
        planned, last = self._planned[robot], None
        while planned and planned[0].at <= time + _STAMP_ERROR and last != action:
            last = planned.popleft().action
        return robot in self._on_batteries and action != 'stall' and last != action

    def add(self, report: IncidentReport, for_charge: bool) -> None:
        """Take in a report that is final."""
        if for_charge:
            self.peak = max(self.peak or 0.0, report.peak_idleness)
            self._room -= 1
        if for_charge and self._room < 0:
            self.left_out += len(self._last) == _KEPT
            self._last.append(report)
        else:
            self._kept.append(report)

    def with_open(self, reports: Iterable[IncidentReport]) -> tuple[IncidentReport, ...]:
        """Those that are kept and these, in order of time."""
        return tuple(sorted([*self._kept, *self._last, *reports], key=lambda each: each.time))


def without_batteries(
    fleet: Fleet, reports: Iterable[IncidentReport]
) -> tuple[IncidentReport, ...]:
    """Those of a run's reports that cannot be a battery's doing."""
    is_for_charge = IncidentList(fleet.simulated()).is_for_charge
    return tuple(each for each in reports if not is_for_charge(each.time, each.action, each.robot))
