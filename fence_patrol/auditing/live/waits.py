"""How long the fence has waited, by fixes of which the latest may yet be judged otherwise."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fence_patrol.auditing.guards import Legs, guard_of
from fence_patrol.auditing.result import Settings
from fence_patrol.core.arrays import Floats
from fence_patrol.core.idleness import IdlenessMeter
from fence_patrol.core.sweep import SINCE, UNTIL
from fence_patrol.core.visits import END
from fence_patrol.model.perimeter import Perimeter
from fence_patrol.monitor.zones import ZoneMeter
from fence_patrol.tracks.spaces import OnMap
from fence_patrol.tracks.track import Track


class Measured(NamedTuple):
    """The last patrols, and the waits of the `whole` time and of that since the last measuring."""

    meter: IdlenessMeter
    whole: ZoneMeter
    latest: ZoneMeter


class Waits:
    """Passes up to `settled` are in the meter for good. The rest are tried on a copy of it.

    Those times are the tracks'. The meter counts from the `start` of the settings.
    """

    def __init__(self, site: Perimeter, settings: Settings) -> None:
        self.settled = self._measured = settings.start
        self.space = OnMap(site.fence, settings.reach, settings.max_gap or 0.0)
        self._targets, self._settings = site.targets, replace(settings, timezone=None)
        self._meter, self._zones = IdlenessMeter(site.fence.length), ZoneMeter(site.targets)

    def measure(self, tracks: Sequence[Track], settled: float, time: float) -> Measured:
        """Settle what lies before the first time, and measure up to the second."""
        start, settled = self._settings.start, max(self.settled, settled)
        closed = self._gaps(self._meter, tracks, self.settled, settled)
        self._zones.add(closed)
        meter = self._meter.copy()
        rest = [self._gaps(meter, tracks, settled, time), meter.open_gaps(time - start)]
        gaps = np.concatenate([closed, *rest])
        latest = ZoneMeter(self._targets).closing(gaps[gaps[:, END] >= self._measured - start])
        self.settled, self._measured = settled, time
        return Measured(meter, self._zones.closing(np.concatenate(rest)), latest)

    def _gaps(
        self, meter: IdlenessMeter, tracks: Sequence[Track], since: float, until: float
    ) -> Floats:
        found, end = [np.empty((0, 6))], until - self._settings.start
        if until > since and tracks:
            window = replace(self._settings, start=since, end=until)
            legs = Legs([guard_of(track, self.space, 0.0, window) for track in tracks])
            for passes, _, _ in legs.batches(until - since):
                times = passes[:, [SINCE, UNTIL]] + (since - self._settings.start)
                passes[:, [SINCE, UNTIL]] = times.clip(meter.time, end)
                found.append(passes[passes[:, SINCE] < passes[:, UNTIL]])
        return np.concatenate([*meter.add_rows(np.concatenate(found), end)])
