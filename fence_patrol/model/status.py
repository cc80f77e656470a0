"""The phase of a live run, as the world tells it on `fence/status`."""

import json
from dataclasses import asdict, dataclass, replace
from typing import Any, NamedTuple

from fence_patrol.model.checks import finite
from fence_patrol.model.summary import Jam

WAITING, RUNNING, HALTED, FINISHED, FAILED = 'waiting', 'running', 'halted', 'finished', 'failed'
ENDINGS = (FINISHED, FAILED)
STOP_REASON = 'fence/stop'  # of the one halt that is no fault
ALL_STAND = 'all robots stand still'
_ENDED_HALTED = 'halted: '
# What can happen to a robot on batteries. It `LEAVES` if no spare is charged.
RELIEVED, LEAVES, BACK, PAUSES, WORKS = 'relieved', 'leaves', 'back', 'pauses', 'works'


class Charge(NamedTuple):
    """The `share` of a full charge that a robot has. It is None while its place is vacant."""

    robot: str
    share: float | None
    drains: bool

    @classmethod
    def from_list(cls, data: Any) -> 'Charge':
        """Read one back from JSON."""
        robot, share, drains = data
        return cls(str(robot), None if share is None else float(share), bool(drains))


class BatteryEvent(NamedTuple):
    """What happened to a robot, and its charge just after."""

    time: float
    what: str
    charge: Charge


@dataclass(frozen=True)
class BatteryStatus:
    """The totals so far, each robot's charge now, and the `latest` of so many `events`."""

    reliefs: int
    short_handed: float
    charges: tuple[Charge, ...]
    events: int
    latest: tuple[BatteryEvent, ...]

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> 'BatteryStatus':
        """Read one back from JSON."""
        return cls(
            int(data['reliefs']),
            float(data['short_handed']),
            tuple(map(Charge.from_list, data['charges'])),
            int(data['events']),
            tuple(
                BatteryEvent(float(time), str(what), Charge.from_list(charge))
                for time, what, charge in data['latest']
            ),
        )


@dataclass(frozen=True)
class BaseNews:
    """A real base's share of a full charge, if that is known, and whether others drive it now.

    `why` says what made it stop patrolling: the cause of its release, or of a stop on board.
    """

    name: str
    charge: float | None = None
    released: bool = False
    why: str = ''

    @property
    def hold(self) -> str:
        """Released, stopped, or nothing."""
        return 'released' if self.released else 'stopped' * bool(self.why)

    @property
    def hold_text(self) -> str:
        """Such as 'tb1 is released: on request', or nothing."""
        return self.hold and f'{self.name} is {self.hold}: {self.why}'

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> 'BaseNews':
        """Read it back from JSON."""
        charge = None if data['charge'] is None else finite(float(data['charge']))
        return cls(str(data['name']), charge, bool(data['released']), str(data['why']))


@dataclass(frozen=True)
class Status:
    """What the world knows and motion does not show."""

    phase: str = WAITING
    reason: str = ''
    time: float = 0.0
    contacts: int = 0
    jam: Jam | None = None
    notes: tuple[str, ...] = ()
    batteries: BatteryStatus | None = None
    bases: tuple[BaseNews, ...] = ()  # those that have a battery topic, or are held

    @property
    def over(self) -> bool:
        """Whether the run has ended."""
        return self.phase in ENDINGS

    @property
    def fault(self) -> str:
        """The fault that keeps the fleet halted, or did so until the run's end."""
        if self.phase == FAILED and self.reason.startswith(_ENDED_HALTED):
            return self.reason.removeprefix(_ENDED_HALTED)
        return self.reason if self.phase == HALTED and self.reason != STOP_REASON else ''

    @property
    def failure(self) -> str:
        """Why the run has failed, or would have if it ended now."""
        if self.fault:
            return _ENDED_HALTED + self.fault
        return self.reason if self.phase == FAILED else ''

    @property
    def standstill(self) -> str:
        """Why no robot patrols now, or did as the run ended, other than by a failure."""
        if self.phase == HALTED:
            return 'the robots are halted'
        return self.reason if self.phase == FINISHED else ''

    def ended(self, failure: str = '', standstill: str = '') -> 'Status':
        """This status as the run's last. A halt by a fault is a failure."""
        failure, standstill = failure or self.failure, standstill or self.standstill
        return replace(self, phase=FAILED if failure else FINISHED, reason=failure or standstill)

    @classmethod
    def from_json(cls, text: str) -> 'Status | None':
        """Read back what `to_json` wrote. Anything else gives None."""
        try:
            data = json.loads(text)
            return cls(
                str(data['phase']),
                str(data['reason']),
                float(data['time']),
                int(data['contacts']),
                Jam.from_dict(data['jam']) if data['jam'] else None,
                tuple(map(str, data['notes'])),
                BatteryStatus.from_dict(data['batteries']) if data.get('batteries') else None,
                tuple(map(BaseNews.from_dict, data.get('bases', ()))),
            )
        except (KeyError, TypeError, ValueError):
            return None

    def to_json(self) -> str:
        """One JSON object."""
        batteries = self.batteries and vars(self.batteries)  # `asdict` would copy every charge.
        return json.dumps({**asdict(replace(self, batteries=None)), 'batteries': batteries})
