"""The result of a run."""

import dataclasses
import json
from dataclasses import dataclass
from typing import Any

from fence_patrol.model.checks import listed
from fence_patrol.model.notebook import ShownAsTables
from fence_patrol.model.times import time_text


@dataclass(frozen=True)
class Jam:
    """Infinitely many contacts by `time`, among these robots at this position."""

    time: float
    position: float
    robots: tuple[str, ...]

    @property
    def text(self) -> str:
        """When, where and who."""
        when = time_text(self.time, '.9g')
        who = f'{listed(self.robots)} jam' + 's' * (len(self.robots) == 1)
        return f'{who} at {when}, {self.position:.6g} m along the fence'

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> 'Jam':
        """Read a jam back from JSON."""
        return cls(data['time'], data['position'], tuple(data['robots']))


@dataclass(frozen=True)
class IncidentReport:
    """What a change of duty cost, up to the next change or the end of the run.

    `recovery_time` is None if idleness did not return to within 5% of the best now possible.
    """

    time: float
    action: str
    robot: str
    peak_idleness: float
    recovery_time: float | None


@dataclass(frozen=True)
class Miss:
    """At worst, the point at `position` had gone unpatrolled for `idleness` seconds at `time`.

    Some point was overdue first at the time `since`, and last at the time `until`.
    """

    idleness: float
    time: float
    position: float
    since: float
    until: float


@dataclass(frozen=True)
class ZoneMiss(Miss):
    """On a fence with zones, the worst miss is the largest multiple of a point's own target.

    Outside the zones, `zone` is None.
    """

    zone: str | None
    target_idleness: float


@dataclass(frozen=True)
class ZoneReport:
    """How a zone fared against its own target. One that needs no patrol has no target."""

    name: str
    target_idleness: float | None
    worst_idleness: float | None
    target_met: bool | None

    def unproven(self) -> 'ZoneReport':
        """The same figures, if they cannot show that the target was met. A miss stands."""
        return dataclasses.replace(self, target_met=None) if self.target_met else self


@dataclass(frozen=True)
class BaseReport:
    """The speeds that a real base was seen to have, and the seconds that it lost in turning.

    A base that only circles shows just one speed, and no turnaround.
    """

    name: str
    patrol_speed: float | None
    walk_speed: float | None
    turnaround: float | None
    corner_time: float | None = None


@dataclass(frozen=True)
class RehearsalReport:
    """What truly happened in the testbed, and how far the bases believed that they strayed."""

    collisions: int
    true_idleness: float | None
    true_off_line: float
    believed_off_line: float | None
    true_target_ratio: float | None = None  # over the whole run

    @classmethod
    def from_json(cls, text: str) -> 'RehearsalReport | None':
        """Read what the testbed publishes. Anything else gives None."""
        try:
            return cls(**json.loads(text))
        except (TypeError, ValueError):
            return None


@dataclass(frozen=True)
class Summary(ShownAsTables):
    """Figures in seconds. One that is None is not known, or does not apply.

    `idleness` and the delivery times are over the last ten optimal periods, and
    `recent_idleness` is over the last two. `reference` says what `optimal_idleness` is: the
    optimum, or on a closed fence perhaps only the best partition or the best circling. The
    robots `in_the_way` make it an unreachable optimum. `fault` is what keeps the fleet halted, or
    did so when the run ended. `failure` says why the run failed: by that, a jam or anything else.

    `target_met` is True only of a sound run that was seen whole, and False once a miss was seen.
    Otherwise it is None, and `not_judged` says why. Each point is held against its own target,
    and `target_ratio` is the largest age over that. `target_idleness` holds outside the `zones`.
    Ground that a zone frees from patrol is left out of all other figures of age.

    `mean_age` is the age averaged over the fence and over the window of `idleness`. `detection`
    is the share, from 0 to 1, of intruders that a patrolling robot passes, if each stays for
    `dwell` seconds at a random place and leaves at a random time in that window.
    """

    duration: float
    contacts: int
    idleness: float | None
    worst_idleness: float | None
    optimal_idleness: float | None
    jam: Jam | None = None
    deliveries: int | None = None
    delivery_interval: float | None = None
    delivery_jitter: float | None = None
    transit_time: float | None = None
    incidents: tuple[IncidentReport, ...] = ()
    measured: tuple[BaseReport, ...] = ()
    measured_optimal_idleness: float | None = None
    notes: tuple[str, ...] = ()
    recent_idleness: float | None = None
    reference: str = 'optimum'
    cut_off: tuple[tuple[float, float], ...] = ()
    rehearsal: RehearsalReport | None = None
    in_the_way: tuple[str, ...] = ()
    fault: str | None = None
    mean_age: float | None = None
    detection: float | None = None
    dwell: float | None = None
    target_idleness: float | None = None
    target_met: bool | None = None  # over the whole run
    target_missed: Miss | None = None
    reliefs: int | None = 0  # how often a spare took over in place
    short_handed: float | None = 0.0  # with at least one robot missing for want of charge
    short_handed_idleness: float | None = None  # the worst that followed such a loss or return
    full_strength_idleness: float | None = None  # the optimum with all robots, to compare it with
    failure: str | None = None
    not_judged: str | None = None
    target_reachable: bool | None = None  # by the robots that work at the end
    target_ratio: float | None = None
    zones: tuple[ZoneReport, ...] = ()
    best_target_ratio: float | None = None  # in this mode, of the robots that work at the end

    @property
    def has_target(self) -> bool:
        """Whether the fleet or any of its zones has a target."""
        return bool(self.target_idleness) or any(zone.target_idleness for zone in self.zones)

    @property
    def ratio(self) -> float | None:
        """The idleness as a multiple of the optimum."""
        if self.idleness is None or not self.optimal_idleness:
            return None
        return self.idleness / self.optimal_idleness

    @property
    def recent_ratio(self) -> float | None:
        """The recent idleness as a multiple of the optimum."""
        if self.recent_idleness is None or not self.optimal_idleness:
            return None
        return self.recent_idleness / self.optimal_idleness

    def cut_short(self, why: str = 'the end of the run was not seen') -> 'Summary':
        """The same figures, of a run that cannot show that it met its target. A miss stands."""
        zones = tuple(zone.unproven() for zone in self.zones)
        if not self.has_target or self.target_missed:
            return dataclasses.replace(self, zones=zones)
        return dataclasses.replace(self, target_met=None, not_judged=why, zones=zones)

    def failed(self, reason: str) -> 'Summary':
        """The same figures, of a run that failed."""
        return dataclasses.replace(self.cut_short('the run failed'), failure=reason)

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> 'Summary':
        """Read back what `to_dict` wrote."""
        miss = data.get('target_missed')
        nested = {
            'jam': data['jam'] and Jam.from_dict(data['jam']),
            'incidents': tuple(IncidentReport(**each) for each in data['incidents']),
            'measured': tuple(BaseReport(**each) for each in data['measured']),
            'notes': tuple(data['notes']),
            'in_the_way': tuple(data.get('in_the_way', ())),
            'cut_off': tuple((low, high) for low, high in data.get('cut_off', ())),
            'target_missed': miss and (ZoneMiss if 'zone' in miss else Miss)(**miss),
            'zones': tuple(ZoneReport(**each) for each in data.get('zones', ())),
            'rehearsal': data.get('rehearsal') and RehearsalReport(**data['rehearsal']),
        }
        return cls(**{**data, **nested})

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return dataclasses.asdict(self)
