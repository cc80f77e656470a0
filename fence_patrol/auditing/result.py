"""The result of an audit. Times are Unix seconds if the tracks are dated, and spans seconds."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field
from datetime import datetime, timezone, tzinfo
from typing import Any, NamedTuple, overload

from fence_patrol.core.arrays import Floats
from fence_patrol.model.notebook import ShownAsTables
from fence_patrol.model.perimeter import Perimeter
from fence_patrol.model.summary import ZoneReport

LAPSES_IN_JSON = 10_000


class Lapse(NamedTuple):
    """A connected piece of place and time in which the age was over the target.

    It reached from `from_position` to `to_position`, which on a ring is the lower if it passed the
    first point. Some of that was overdue from `since` until `until`, and still was at the end if
    it is `ongoing`.

    Its worst point is at `position`, or `latitude` and `longitude`, in the `zone`. That point had
    waited for `idleness` seconds at `time`, which is `target_ratio` times its `target_idleness`.
    """

    zone: str | None
    target_idleness: float
    idleness: float
    target_ratio: float
    time: float
    position: float
    latitude: float | None
    longitude: float | None
    since: float
    until: float
    from_position: float
    to_position: float
    ongoing: bool


class Lapses(Sequence[Lapse]):
    """Lapses, worst first. There may be a million, so they are kept as one column a field."""

    def __init__(self, columns: Sequence[Any]) -> None:
        self._columns = columns

    def __len__(self) -> int:
        return len(self._columns[0])

    @overload
    def __getitem__(self, index: int) -> Lapse: ...
    @overload
    def __getitem__(self, index: slice) -> list[Lapse]: ...
    def __getitem__(self, index: int | slice) -> Lapse | list[Lapse]:
        if isinstance(index, slice):
            return list(map(Lapse, *(column[index].tolist() for column in self._columns)))
        return Lapse(*(column[[index]].tolist()[0] for column in self._columns))

    def __iter__(self) -> Iterator[Lapse]:
        for first in range(0, len(self), LAPSES_IN_JSON):
            yield from self[first : first + LAPSES_IN_JSON]


class Hole(NamedTuple):
    """A time for which a log has no fix."""

    since: float
    until: float


@dataclass(frozen=True)
class GuardReport:
    """What became of the track of the guard with this `name`, which was read from `files`.

    Of its records, `fixes_used` count, from the time `first_fix` to `last_fix`, and
    `fixes_dropped` do not. `dropped` counts those by cause: `no_fix`, `repeated`, `wild` and
    `outside_window`. The track has so many `holes`, which last `time_in_holes` in all. The
    `longest_hole` is a pair of times, `since` and `until`.

    `time_near_fence` is how long it had the fence in reach, and `time_credited` the part of that
    in which it was not too fast and did not go the wrong way. `distance` is the nearest that it
    came to the fence, if it never had it in reach.
    """

    name: str
    files: tuple[str, ...]
    fixes_used: int
    fixes_dropped: int
    dropped: dict[str, int]
    first_fix: float | None
    last_fix: float | None
    holes: int
    time_in_holes: float
    longest_hole: Hole | None
    time_near_fence: float
    time_credited: float
    distance: float | None = None


@dataclass(frozen=True)
class DayReport:
    """One `zone` in the part of a calendar day, `date`, that is in the window.

    It has its own `target_idleness`, `worst_idleness`, `target_met` and `compliance`. The zone
    None is the rest of the fence. Undated tracks have one day, with no date. A wait that goes on
    from the day before counts in full.
    """

    date: str | None
    zone: str | None
    target_idleness: float | None
    worst_idleness: float
    target_met: bool | None
    compliance: float | None


@dataclass(frozen=True)
class Settings:
    """How the tracks were judged, from `start` to `end`.

    `reach`, `max_gap`, `max_speed` and `direction` are as for `audit`, but `max_gap` is None if
    every track is along the fence. `timezone` is that of the report, or None for undated tracks.
    """

    start: float
    end: float
    timezone: tzinfo | None
    reach: float
    max_gap: float | None
    max_speed: float | None
    direction: str

    def calendar(self, time: float) -> datetime | None:
        """The date and time in the report's zone, if the tracks are dated."""
        if self.timezone is None:
            return None
        return datetime.fromtimestamp(time, timezone.utc).astimezone(self.timezone)

    def stamp(self, time: float) -> str | float:
        """For a file: ISO 8601 to the millisecond, or the seconds if the tracks are undated."""
        moment = self.calendar(round(time, 3))
        return moment.isoformat(timespec='milliseconds') if moment else time


class AgeGrid(NamedTuple):
    """`ages[i, j]` is the largest age between `places[i : i + 2]` and `times[j : j + 2]`.

    The edges of zones are among the places, and midnights among the times, so the cells are of
    unequal sizes. `targets` has the target of each row, which is infinite if there is none.
    """

    places: Floats
    times: Floats
    ages: Floats
    targets: Floats


@dataclass(frozen=True)
class Audit(ShownAsTables):
    """The result of `audit`, and the JSON of the command `audit`.

    Points in time are Unix seconds, or the tracks' own seconds if they have no dates.
    """

    #: The longest that any point waited. Ground that a zone frees from patrol is left out.
    worst_idleness: float
    worst_position: float  #: Where that wait was.
    worst_time: float  #: When it ended.
    #: The verdict. It is None with no target, or if `not_judged` gives a reason.
    target_met: bool | None
    #: Why there is no verdict, if no lapse was seen but none could have been.
    not_judged: str | None
    target_ratio: float | None  #: The largest ratio of a point's age to its own target.
    #: The share of guarded metres times seconds that was within its target, from 0 to 1.
    compliance: float | None
    zones: tuple[ZoneReport, ...]  #: How each zone fared.
    days: tuple[DayReport, ...]  #: The figures of each day and zone.
    guards: tuple[GuardReport, ...]  #: What became of each guard's track.
    warnings: tuple[str, ...]  #: Sentences on anything doubtful in the site or the tracks.
    settings: Settings  #: How the tracks were judged.
    lapses: Lapses = field(repr=False)  #: A sequence of every `Lapse`, worst first.
    site: Perimeter = field(repr=False)
    grid: AgeGrid = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints. Its `lapses` are only the 10,000 worst.

        It also has `lapse_count`, which counts them all, the `target_idleness` outside the zones,
        the fence's `length`, and the `duration` that was judged.
        """
        settings = self.settings
        figures = 'worst_idleness worst_position worst_time target_met not_judged target_ratio'
        return {
            **{name: getattr(self, name) for name in (*figures.split(), 'compliance')},
            'target_idleness': self.site.targets.default,
            'length': self.site.fence.length,
            'duration': settings.end - settings.start,
            'zones': list(map(asdict, self.zones)),
            'lapse_count': len(self.lapses),
            'lapses': [lapse._asdict() for lapse in self.lapses[:LAPSES_IN_JSON]],
            'days': list(map(asdict, self.days)),
            'guards': list(map(asdict, self.guards)),
            'warnings': list(self.warnings),
            'settings': {
                **vars(settings),
                'timezone': settings.timezone and str(settings.timezone),
            },
        }
