"""Fences on the Earth, from points in metres."""

import json

import numpy as np
import pymap3d

from fence_patrol import load_fence

HOME = 51.4, 6.1


def surveyed(folder, points, closed=False, home=HOME):
    """Write site.geojson, and read it with `home` as the origin of the map."""
    east, north = np.array(points, float).T
    latitudes, longitudes, _ = pymap3d.enu2geodetic(east, north, 0 * east, *home, 0)
    line = {'type': 'LineString', 'coordinates': np.column_stack([longitudes, latitudes]).tolist()}
    (path := folder / 'site.geojson').write_text(json.dumps(line))
    return load_fence(path, datum=home, closed=closed)
