"""A simple rover that drives a mission as pymavlink read it. It uses none of the package's code.

It steers on the spot. It stops at a waypoint with a hold or a turn of over 20 degrees, and drives
through the others. It is no autopilot: it knows its true place, and only its log is noisy.
"""

import contextlib
import io
import itertools
import math
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pymap3d

from fence_patrol.cli.main import main
from support.logs import NOON

WAYPOINT, JUMP, SPEED = 16, 177, 178

_STEP = 0.02  # metres, while its speed changes
_STOPS_FROM = math.radians(20)
_DRIFT = 30  # seconds for which an error of GNSS lasts


class Waypoint(NamedTuple):
    latitude: float
    longitude: float
    speed: float  # on the way there
    hold: float


def load(path):
    """The rows of a .waypoints file, with home as row 0."""
    from pymavlink import mavwp

    loader = mavwp.MAVWPLoader()
    return [loader.wp(index) for index in range(loader.load(str(path)))]


def waypoints(rows):
    """Each waypoint in the order in which the mission gets to it, perhaps for ever."""
    index, speed, jumps = 1, None, 0
    while index < len(rows):
        row, index = rows[index], index + 1
        if row.command == SPEED:
            speed = row.param2
        elif row.command == JUMP:
            if row.param2 == -1 or jumps < row.param2:
                index, jumps = int(row.param1), jumps + 1
        else:
            assert row.command == WAYPOINT
            yield Waypoint(row.x, row.y, speed, int(row.param1))


def drive(path, duration, *, seed=0, noise=0.5, stopped=None, start=NOON, **rover):
    """Rows of (time, latitude, longitude) at 1 Hz, from the first waypoint on.

    `noise` is the standard deviation east and north, in metres. Between the two times of
    `stopped`, in seconds from the start, it stands still. `rover` is as for `_motion`.
    """
    rows = load(path)
    home, times = (rows[0].x, rows[0].y, 0), np.arange(duration + 1.0)
    knots = itertools.takewhile(lambda knot: knot[0] < duration + 600, _motion(rows, **rover))
    when, where = np.array(list(knots)).T
    driven = times - (times.clip(*stopped) - stopped[0] if stopped else 0)
    places = np.interp(driven, when.real, where) + noise * _errors(len(times), seed)
    latitudes, longitudes, _ = pymap3d.enu2geodetic(places.real, places.imag, 0 * times, *home)
    return np.column_stack([start + times, latitudes, longitudes])


def _motion(rows, acceleration=1.0, turn_rate=1.5, radius=0.0):
    """Times, and places as east + north j. It turns `radius` short of the ends of its stretch."""
    home = rows[0].x, rows[0].y, 0
    degrees = {(row.x, row.y) for row in rows if row.command == WAYPOINT}
    metres = {place: complex(*pymap3d.geodetic2enu(*place, 0, *home)[:2]) for place in degrees}
    route = ((metres[each[:2]], each) for each in waypoints(rows))
    time, here, speed = 0.0, next(route)[0], 0.0
    yield time, here
    for (there, waypoint), (following, _) in itertools.pairwise(route):
        way = (there - here) / abs(there - here)
        turn = abs(np.angle((following - there) / way))
        stops = waypoint.hold or turn > _STOPS_FROM
        left = max(abs(there - here) - radius * (turn > 3.1), 2 * _STEP)
        while left > 0:
            cruise = left - speed**2 / acceleration if speed == waypoint.speed else 0.0
            step = min(max(_STEP, min(cruise, 60 * speed)), left)
            left, change = left - step, 2 * acceleration * step  # of the square of the speed
            wanted = min(waypoint.speed**2, 2 * acceleration * left if stops else math.inf)
            after = math.sqrt(min(max(wanted, speed**2 - change), speed**2 + change))
            time, here, speed = time + 2 * step / (speed + after), here + way * step, after
            yield time, here
        if stops:
            time, speed = time + waypoint.hold + turn / turn_rate, 0.0
            yield time, here


def _errors(count, seed):
    """Errors that drift, with a standard deviation of 1 along each axis."""
    weights = np.exp(-np.arange(5 * _DRIFT) / _DRIFT)
    white = np.random.default_rng(seed).normal(size=(count + len(weights) - 1, 2)) @ [1, 1j]
    return np.convolve(white, weights / np.linalg.norm(weights), 'valid')


def solar_farm(folder, duration=3 * 3600, stopped=None, firmware='ardupilot', **rover):
    """Size the bundled solar farm, export it to `folder`/missions, and drive every mission.

    Return the path of the sized fleet, and each rover's log by its name. `stopped` maps names to
    the two times between which those rovers stand. `rover` is as for `drive`.
    """
    fleet, missions = Path(folder, 'sized.yaml'), Path(folder, 'missions')
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        assert main(['size', 'solar_farm', '-o', str(fleet)]) == 0
        assert main(['export', str(fleet), '-o', str(missions), '--firmware', firmware]) == 0
    return fleet, {
        path.stem: drive(
            path, duration, seed=seed, stopped=(stopped or {}).get(path.stem), **rover
        )
        for seed, path in enumerate(sorted(missions.glob('*.waypoints')))
    }


def save_logs(logs, folder):
    """Write each log as NAME.csv."""
    Path(folder).mkdir(exist_ok=True)
    for name, log in logs.items():
        path = Path(folder, f'{name}.csv')
        np.savetxt(path, log, '%.7f', ',', header='time,lat,lon', comments='')
