"""What an audit is asked: the site, and the rules by which it judges."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, datetime, tzinfo

from fence_patrol.auditing import window
from fence_patrol.auditing.result import Settings
from fence_patrol.errors import InputError
from fence_patrol.files.perimeter import load_perimeter
from fence_patrol.model import checks
from fence_patrol.model.fence import Fence
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.perimeter import Perimeter
from fence_patrol.model.targets import Targets
from fence_patrol.tracks.reading import ReadOptions, parse_time
from fence_patrol.tracks.track import Frame

REACH = 10.0  # metres, on the Earth
MAX_GAP = 60.0  # seconds
DIRECTIONS = 'both', 'left', 'right'

Moment = str | float | date | None


@dataclass(frozen=True)
class Criteria:
    """The arguments of `audit`, checked. `start` and `end` are seconds, and whether of a date."""

    reach: float | None
    max_gap: float
    max_speed: float | None
    direction: str
    start: tuple[float, bool] | None
    end: tuple[float, bool] | None
    options: ReadOptions
    site: Perimeter

    @classmethod
    def of(
        cls,
        site: object,
        *,
        reach: float | None = None,
        idleness: float | None = None,
        max_gap: float = MAX_GAP,
        max_speed: float | None = None,
        direction: str = 'both',
        start: Moment = None,
        end: Moment = None,
        timezone: str | tzinfo | None = None,
        date_order: str | None = None,
        repeated_hour: str | None = None,
        topics: Iterable[str] = (),
    ) -> 'Criteria':
        """Check them, and read the site."""
        zone, topics = window.time_zone(timezone), checks.entries('topics', topics, str)
        options = ReadOptions(zone, date_order, repeated_hour, topics)
        return cls(
            None if reach is None else checks.number('reach', reach),
            checks.number('max_gap', max_gap, checks.SMALLEST),
            None if max_speed is None else checks.number('max_speed', max_speed, checks.SMALLEST),
            checks.choice('direction', direction, DIRECTIONS),
            _moment('start', start, options),
            _moment('end', end, options),
            options,
            _perimeter(site, idleness),
        )

    def bounds(self, dated: bool) -> tuple[float | None, float | None]:
        """The start and the end that were asked for, in the time of the tracks."""
        return _in_time_of(self.start, dated), _in_time_of(self.end, dated)

    def settings(
        self, frames: Mapping[str, Frame], start: float, end: float, dated: bool
    ) -> Settings:
        """Those for guards whose places are in these frames. Refuse what cannot be judged."""
        on_map = any(frame is not Frame.FENCE for frame in frames.values())
        reach = self._reach_on_map(frames) if on_map else self.reach or 0.0
        zone = (self.options.timezone or window.time_zone('UTC')) if dated else None
        max_gap = self.max_gap if on_map else None
        return Settings(start, end, zone, reach, max_gap, self.max_speed, self.direction)

    def _reach_on_map(self, frames: Mapping[str, Frame]) -> float:
        in_metres, in_degrees = (
            checks.listed([name for name, own in frames.items() if own is frame])
            for frame in (Frame.MAP, Frame.EARTH)
        )
        if in_degrees and not self.site.fence.on_earth:
            raise InputError(
                f'the fixes of {in_degrees} are latitudes and longitudes, but the fence is not on '
                'the Earth; read it from a survey file in degrees, as in "fence: {file: site.kml}"'
            )
        if in_metres and self.reach is None:
            raise InputError(
                f'the fixes of {in_metres} are x and y; say how far a guard sees, with --reach'
            )
        return REACH if self.reach is None else checks.number('reach', self.reach, checks.SMALLEST)


def _perimeter(site: object, idleness: float | None) -> Perimeter:
    if isinstance(site, Fence):
        site = Perimeter(site, Targets(site.length))
    elif isinstance(site, Fleet):
        site = Perimeter(site.fence, site.targets)
    elif not isinstance(site, Perimeter):
        checks.instance('site', site, str, os.PathLike, hint=', a path, a Fleet or a Fence')
        site = load_perimeter(str(site))
    if idleness is None:
        return site
    target = checks.number('idleness', idleness, checks.SMALLEST)
    return Perimeter(site.fence, Targets(site.fence.length, target, site.targets.zones))


def _moment(key: str, given: Moment, options: ReadOptions) -> tuple[float, bool] | None:
    """Its seconds, and whether it is a date."""
    if given is None:
        return None
    if isinstance(given, datetime) and given.tzinfo:
        return given.timestamp(), True
    if isinstance(given, (str, date)):
        return parse_time(str(given), options)
    return checks.number(key, given, -window.CALENDAR[1], window.CALENDAR[1]), False


def _in_time_of(moment: tuple[float, bool] | None, dated: bool) -> float | None:
    if moment and moment[1] and not dated:
        raise InputError('these tracks have no dates, so give --from and --until in seconds')
    return moment and moment[0]
