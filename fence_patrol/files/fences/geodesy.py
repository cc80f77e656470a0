"""From degrees to metres east and north of a datum, on the plane that touches WGS 84 there."""

from collections.abc import Sequence

import numpy as np
import pymap3d

from fence_patrol.core.arrays import Floats
from fence_patrol.files.fences.lines import Line, SurveyError
from fence_patrol.model.fence import Point

# This far from the datum, the plane shortens a length by 0.08%.
MAX_REACH = 250_000.0

CIRCLE_SIDES = 360  # They are shorter than the circle by 13 parts in a million.
EQUATOR_RADIUS = 6_378_137.0


def in_metres(line: Line, datum: Point) -> Floats:
    """Project a line in degrees. The datum has its latitude first."""
    longitudes, latitudes = np.array(line.points).T
    offsets = east_north_up(latitudes, longitudes, datum)
    if np.linalg.norm(offsets, axis=1).max() > MAX_REACH:
        raise _out_of_reach(line, offsets)
    # To a micrometre, so that machines whose sines differ in the last bit read the same fence.
    return np.asarray(offsets[:, :2].round(6) + 0.0)


def east_north_up(latitudes: Floats, longitudes: Floats, datum: Point) -> Floats:
    """Rows of the metres from the datum to points on the ellipsoid."""
    heights = np.zeros(len(latitudes))
    return np.column_stack(pymap3d.geodetic2enu(latitudes, longitudes, heights, *datum, 0.0))


def in_degrees(points: Floats, datum: Point) -> Floats:
    """Rows of the latitude and longitude of points in the map."""
    east, north = points.T
    up = -(east**2 + north**2) / (2 * EQUATOR_RADIUS)  # The ground falls away from the plane.
    return np.column_stack(pymap3d.enu2geodetic(east, north, up, *datum, 0.0)[:2])


def as_geojson(points: Floats, datum: Point) -> Floats:
    """Rows of the longitude and latitude of points in the map, to draw a line through."""
    degrees = in_degrees(points, datum)[:, ::-1]
    # A line that jumped from 180 to -180 degrees would be drawn round the world.
    degrees[:, 0] -= 360 * np.round((degrees[:, 0] - datum[1]) / 360)
    return degrees


def circle(centre: Point, radius: float) -> list[Point]:
    """A ring of longitudes and latitudes, clockwise from north, `radius` metres from `centre`."""
    angles = np.linspace(0, 2 * np.pi, CIRCLE_SIDES, endpoint=False)
    latitudes, longitudes, _ = pymap3d.enu2geodetic(
        radius * np.sin(angles), radius * np.cos(angles), 0 * angles, centre[1], centre[0], 0.0
    )
    return list(zip(longitudes.tolist(), latitudes.tolist()))


def from_web_mercator(points: Sequence[Point]) -> list[Point]:
    """The longitudes and latitudes of points in EPSG:3857."""
    east, north = np.array(points).T / EQUATOR_RADIUS
    return list(zip(np.degrees(east).tolist(), np.degrees(np.arctan(np.sinh(north))).tolist()))


def _out_of_reach(line: Line, offsets: Floats) -> SurveyError:
    """Name the datum if every point is far from it, or else the point farthest from the rest."""
    away = np.linalg.norm(offsets, axis=1)
    limit = f"the limit is {MAX_REACH / 1000:g} km from the map's origin"
    metres = '. If the numbers are metres, add "units: m"' * line.assumed
    if away.min() > MAX_REACH:
        return SurveyError(
            f'the line is {away.min() / 1000:,.0f} km away, and {limit}; is the datum '
            f'[latitude, longitude], and are the columns the right way round?{metres[1:]}'
        )
    apart = np.linalg.norm(offsets - np.median(offsets, axis=0), axis=1)
    longitude, latitude = line.points[int(apart.argmax())]
    return SurveyError(
        f'the point at latitude {latitude:.9g}, longitude {longitude:.9g} is '
        f'{apart.max() / 1000:,.0f} km from the middle of the line, and {limit}; remove it if it '
        f'is a stray point{metres}'
    )
