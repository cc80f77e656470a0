"""The walls, doors and posts that every map draws round the fence."""

import math
from typing import NamedTuple

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.hardware.testbed.doorways import segments
from fence_patrol.hardware.testbed.site import Site
from fence_patrol.views.palette import SCENERY, Colour

_ROUND = np.exp(1j * np.linspace(0, math.tau, 17))


class Strokes(NamedTuple):
    """Things of one kind. `lines` are pairs of points in the map, and a wall's `weight` is 1."""

    name: str
    lines: Floats
    colour: Colour
    weight: float


def scenery(site: Site | None) -> list[Strokes]:
    """What there is to draw. The room is left out, since it would make the fence small."""
    if site is None:
        return []
    rings = segments([x + 1j * y + radius * _ROUND for x, y, radius in site.discs.tolist()])
    kinds = (
        ('doorway', site.doorways, 0.35),
        ('wall', site.masonry, 1.0),
        ('door', site.leaves, 1.0),
        ('post or obstacle', rings, 0.8),
    )
    return [
        Strokes(name, lines, SCENERY[name], weight) for name, lines, weight in kinds if len(lines)
    ]
