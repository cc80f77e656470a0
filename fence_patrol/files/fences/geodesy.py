"""From degrees to metres east and north of a datum, on the plane that touches WGS 84 there."""

from collections.abc import Sequence

import numpy as np
import pymap3d

from fence_patrol.files.fences.lines import SurveyError
from fence_patrol.model.arrays import Floats
from fence_patrol.model.fence import Point

# This far from the datum, the plane shortens a length by 0.08%.
MAX_REACH = 250_000.0


def in_metres(points: Sequence[Point], datum: Point | None) -> Floats:
    """Project longitudes and latitudes. The datum, latitude first, defaults to the first point."""
    longitudes, latitudes = np.array(points).T
    east, north, up = pymap3d.geodetic2enu(
        latitudes, longitudes, np.zeros(len(points)), *(datum or points[0][::-1]), 0.0
    )
    away = np.sqrt(east**2 + north**2 + up**2)
    if away.max() > MAX_REACH:
        cause = 'are the numbers metres, or is that a stray point?'
        if away.min() > MAX_REACH:
            cause = 'is the datum [latitude, longitude], and are the columns the right way round?'
        first, origin = int((away > MAX_REACH).argmax()), 'datum' if datum else 'first point'
        raise SurveyError(
            f'point {first + 1}',
            f'it is {away[first] / 1000:,.0f} km from the {origin}, past the limit of '
            f'{MAX_REACH / 1000:g} km; {cause}',
        )
    # To a micrometre, so that machines whose sines differ in the last bit read the same fence.
    return np.asarray(np.column_stack([east, north]).round(6) + 0.0)
