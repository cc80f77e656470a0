"""Audits with known lapses, for the tests of their reports."""

from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np

from fence_patrol.auditing.audit import audit
from fence_patrol.model.fence import Fence, Survey
from fence_patrol.model.perimeter import Perimeter
from fence_patrol.model.targets import PlacedZone, Targets
from fence_patrol.tracks.track import Frame, Track

ZONE = ZoneInfo('Europe/Amsterdam')
SUNDAY = datetime(2026, 10, 25, tzinfo=ZONE).timestamp()  # Summer time ends at 03:00.
ODD_NAMES = ['<b>x</b>&amp;', '[red]$x^$:smile:', '@BODY@', '北門ゲート' * 9, 'Север', 'W' * 90]


def square(origin=(0.0, 10.0)):
    """A ring of 400 m on the Earth: east, north, west and south."""
    points = ((0.0, 0.0), (100.0, 0.0), (100.0, 100.0), (0.0, 100.0))
    survey = Survey(Path('square.kml'), None, None, points, origin=origin)
    return Fence(points=points, closed=True, survey=survey)


def walked(fence, target, zones=(), names=('anna',), start=SUNDAY, laps=40, pause=0.0):
    """Guards that go round at 1 m/s and see 10 m. They `pause` at 200 m in their 23rd lap."""
    along = np.arange(0.0, laps * fence.length + 1, 10)
    times = start + along + pause * (along > 22 * fence.length + 200)
    tracks = [Track(name, times, fence.geometry.xy(along), Frame.MAP) for name in names]
    site = Perimeter(fence, Targets(fence.length, target, [PlacedZone(*each) for each in zones]))
    return audit(site, tracks, reach=10, timezone=ZONE)


def paused(zone='gate', origin=(0.0, 10.0)):
    """Half an hour's pause across the change of the clocks. The gate's wait is 2,180 s."""
    zones = [(zone, 420.0, ((40.0, 60.0),)), ('river', None, ((150.0, 250.0),))]
    return walked(square(origin), 600.0, zones, pause=1800)


def to_and_fro(target, until=8.0, zones=()):
    """Undated, on a straight fence of 2 m. Its ends wait for 4 s."""
    times = np.arange(0.0, until + 1, 2)
    track = Track('r1', times, (times % 4)[:, None], Frame.FENCE, dated=False)
    site = Perimeter(Fence(2.0), Targets(2.0, target, [PlacedZone(*each) for each in zones]))
    return audit(site, [track])


def crowded():
    """Zones and guards with names that are long, not Latin, or look like markup."""
    names = [*ODD_NAMES, *(f'zone {number}' for number in range(39))]
    zones = [(name, 390.0, ((8.0 * n, 8.0 * n + 6),)) for n, name in enumerate(names)]
    return walked(square(), 600.0, zones, ODD_NAMES, laps=24, pause=300)
