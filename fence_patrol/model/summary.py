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
    """Infinitely many contacts by `time`, among these `robots` at this `position`."""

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
    """What it cost that a `robot` was removed, restored or stalled (the `action`) at `time`.

    `peak_idleness` is the worst idleness until the next incident or the end of the run.
    `recovery_time` is how long the idleness took to return to within 5% of the best now possible,
    or None if it did not.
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
    """A `Miss` on a fence with zones: the wait that was the largest multiple of its target.

    It also has that `target_idleness`, and the name of its `zone`, which is None outside the
    zones.
    """

    zone: str | None
    target_idleness: float


@dataclass(frozen=True)
class ZoneReport:
    """How the zone of this `name` fared: its `worst_idleness`, and whether its target was met.

    A zone that needs no patrol has None as its `target_idleness` and its `target_met`.
    """

    name: str
    target_idleness: float | None
    worst_idleness: float | None
    target_met: bool | None

    def unproven(self) -> 'ZoneReport':
        """The same figures, if they cannot show that the target was met. A miss stands."""
        return dataclasses.replace(self, target_met=None) if self.target_met else self


@dataclass(frozen=True)
class BaseReport:
    """The `patrol_speed` and `walk_speed` that the real base of this `name` was seen to have.

    It lost `turnaround` seconds in turning round, and `corner_time` at a corner. A base that only
    circles shows just one speed, and no turnaround.
    """

    name: str
    patrol_speed: float | None
    walk_speed: float | None
    turnaround: float | None
    corner_time: float | None = None


@dataclass(frozen=True)
class RehearsalReport:
    """What truly happened in the testbed: the number of `collisions`, and the `true_idleness`.

    With zones, it has the `true_target_ratio` of the whole run. The bases strayed from the fence
    by up to `true_off_line` metres, and by their own poses up to `believed_off_line`.
    """

    collisions: int
    true_idleness: float | None
    true_off_line: float
    believed_off_line: float | None
    true_target_ratio: float | None = None

    @classmethod
    def from_json(cls, text: str) -> 'RehearsalReport | None':
        """Read what the testbed publishes. Anything else gives None."""
        try:
            return cls(**json.loads(text))
        except (TypeError, ValueError):
            return None


@dataclass(frozen=True)
class Summary(ShownAsTables):
    """The result of `simulate`, and the JSON of the commands `simulate`, `run` and `replay`.

    Ground that a zone frees from patrol is left out of all figures of age, except that zone's own.
    """

    duration: float  #: How long the run was.
    contacts: int  #: How many contacts it had.
    #: The largest age of any point during the last ten optimal periods. Points that are still
    #: waiting for a patrol count too.
    idleness: float | None
    worst_idleness: float | None  #: The largest age in the whole run.
    #: The best idleness that the mode can give the robots that work at the end. `reference` says
    #: what kind of figure it is.
    optimal_idleness: float | None
    jam: Jam | None = None  #: The jam that ended the run, if one did.
    #: How many items reached the left end, if all robots patrol left.
    deliveries: int | None = None
    #: The mean time between deliveries, over the last ten periods.
    delivery_interval: float | None = None
    delivery_jitter: float | None = None  #: The standard deviation of that time.
    #: An item's mean time from end to end, over the last ten periods.
    transit_time: float | None = None
    #: What each incident cost. Of those that batteries cause, only the first and last few are
    #: kept.
    incidents: tuple[IncidentReport, ...] = ()
    measured: tuple[BaseReport, ...] = ()  #: The measured speeds of each real base.
    measured_optimal_idleness: float | None = None  #: The best idleness at those measured values.
    #: Sentences on anything unusual, such as why the run failed, or that a stalled robot keeps the
    #: others from the optimum.
    notes: tuple[str, ...] = ()
    #: The largest age during the last two periods. It reacts sooner than `idleness`, so the live
    #: views show it first.
    recent_idleness: float | None = None
    #: What `optimal_idleness` is. Usually it is the `'optimum'`. On a closed fence where none is
    #: proven, it is the `'best partition'` or the `'best circling'`. If zones give each robot its
    #: own period, it is the longest period of the `'best partition'`. If robots keep one period
    #: despite the zones, it is the `'one-period partition'`. If a robot is `in_the_way`, it is the
    #: `'unreachable optimum'`.
    reference: str = 'optimum'
    #: In a live run, the stretches that no robot can reach because of a stalled robot or an
    #: obstacle, each as (from, to).
    cut_off: tuple[tuple[float, float], ...] = ()
    rehearsal: RehearsalReport | None = None  #: In a rehearsal, what truly happened.
    #: The robots that have a body and cannot turn twice within a period, as in a `Plan`.
    in_the_way: tuple[str, ...] = ()
    #: The fault that keeps the bases halted, or did so when the run ended.
    fault: str | None = None
    #: The age, averaged over the fence and over the last ten periods. Point robots that have
    #: settled at an idleness I have I/2.
    mean_age: float | None = None
    #: The share of intruders, from 0 to 1, whom a patrolling robot passes. Each comes at a
    #: uniformly random place and time, and stays for `dwell`. Those who leave within the last ten
    #: periods count. Settled point robots have `dwell`/I, up to 1.
    detection: float | None = None
    dwell: float | None = None  #: How long an intruder stays, if a dwell was given.
    target_idleness: float | None = None  #: The fleet's target outside its zones.
    #: The verdict on all targets, over the whole run. It is False once a miss was seen, and True
    #: only of a run that did not fail and was seen whole. Otherwise it is None.
    target_met: bool | None = None
    #: The longest wait above the target. With zones, it is a `ZoneMiss`.
    target_missed: Miss | None = None
    reliefs: int | None = 0  #: How often a charged spare took over.
    #: How long at least one robot was missing for want of charge.
    short_handed: float | None = 0.0
    #: The worst idleness after such a robot left or returned.
    short_handed_idleness: float | None = None
    #: The optimum with all robots, to compare that with.
    full_strength_idleness: float | None = None
    failure: str | None = None  #: Why the run failed, such as by a jam or a fault.
    not_judged: str | None = None  #: Why there is no verdict on the target.
    #: Whether the robots that work at the end can hold the target, with any stalled ones where
    #: they are.
    target_reachable: bool | None = None
    #: The largest ratio of a point's age to its own target, in the whole run.
    target_ratio: float | None = None
    zones: tuple[ZoneReport, ...] = ()  #: How each zone fared.
    #: The target ratio of this mode's plan, for the robots that work at the end. It is None if
    #: stalled robots leave that open.
    best_target_ratio: float | None = None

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
        """The object that `--json` prints. It has every field, but not the two ratios above."""
        return dataclasses.asdict(self)
