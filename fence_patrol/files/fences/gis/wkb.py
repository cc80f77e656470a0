"""The lines in the well-known binary that GDAL gives: in two dimensions, and without curves.

Shapely refuses a whole shape for one ring without its closing point, or one part of one point.
"""

import io
import struct
from collections.abc import Iterator
from typing import Any

from fence_patrol.model.fence import Point

Outline = tuple[bool, list[Point]]  # whether it is a polygon, and its points

_POINT, _LINE, _POLYGON, _TRIANGLE = 1, 2, 3, 17  # All other types are collections.


def outlines(shape: bytes) -> list[Outline]:
    """Each point, each line, and each polygon without its holes, that has any points."""
    return [outline for outline in _outlines(io.BytesIO(shape)) if outline[1]]


def _outlines(stream: io.BytesIO) -> Iterator[Outline]:
    order = '<' if stream.read(1) == b'\1' else '>'

    def take(form: str) -> Any:
        return struct.unpack(order + form, stream.read(struct.calcsize(order + form)))

    def points() -> list[Point]:
        return list(struct.iter_unpack(order + 'dd', stream.read(16 * take('I')[0])))

    (kind,) = take('I')
    if kind == _POINT:
        yield False, [point for point in [take('dd')] if point[0] == point[0]]  # NaN is empty.
    elif kind == _LINE:
        yield False, points()
    elif kind in (_POLYGON, _TRIANGLE):
        rings = [points() for _ in range(*take('I'))]
        yield True, rings[0] if rings else []
    else:
        for _ in range(*take('I')):
            yield from _outlines(stream)
