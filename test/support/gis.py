"""A site in any coordinate system, and the GIS files that hold it. It needs the extra gis."""

import zlib

import numpy as np
import pytest

from support.surveys import DEGREES

pyproj = pytest.importorskip('pyproj')
raw = pytest.importorskip('pyogrio.raw')

SITE = [(-74.0, 40.7), (-73.999, 40.7), (-73.999, 40.7005)]
LENGTH = pyproj.Geod(ellps='WGS84').line_length(*zip(*SITE))


def projected(code):
    return list(pyproj.Transformer.from_crs(4326, code, always_xy=True).itransform(SITE))


def write(file, code, layer=None, **shapes):
    geometry = np.array([shape.wkb for shape in shapes.values()], object)
    names, kind = np.array(list(shapes), object), next(iter(shapes.values())).geom_type
    raw.write(
        file, geometry, [names], ['Name'], layer=layer, geometry_type=kind, crs=f'EPSG:{code}'
    )


def varint(value):
    return bytes([value]) if value < 128 else bytes([value % 128 + 128]) + varint(value // 128)


def field(number, value):
    """A field of a protocol buffer."""
    if isinstance(value, int):
        return varint(8 * number) + varint(value)
    return varint(8 * number + 2) + varint(len(value)) + value


def pbf(steps=b'\2\2\2', dense=False, tag=(b'barrier', b'fence'), more=b''):
    """Three nodes, the way 70 with one tag, and `more` groups. Ids are in zigzag steps."""

    def block(kind, data):
        blob = field(2, len(data)) + field(3, zlib.compress(data)) if dense else field(1, data)
        header = field(1, kind) + field(3, len(blob))
        return len(header).to_bytes(4, 'big') + header + blob

    nodes = b''.join(
        field(1, field(1, 2 * n) + field(8, 2 * round(y * 1e7)) + field(9, 2 * round(x * 1e7)))
        for n, (x, y) in enumerate(DEGREES, 1)
    )
    if dense:
        lons, lats = (
            b''.join(varint(2 * step) for step in np.diff([0, *axis]).tolist())
            for axis in np.round(np.array(DEGREES).T * 1e7).astype(int)
        )
        nodes = field(2, field(1, b'\2\2\2') + field(8, lats) + field(9, lons))
    way = field(3, field(1, 70) + field(2, b'\1') + field(3, b'\2') + field(8, steps))
    words = b''.join(field(1, word) for word in (b'', *tag, b'type', b'multipolygon', b'outer'))
    data = field(1, words) + field(2, nodes) + field(2, way) + more
    return block(b'OSMHeader', field(4, b'OsmSchema-V0.6')) + block(b'OSMData', data)
