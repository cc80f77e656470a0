"""The process that `gdal` starts. It prints, as JSON, the lines of the files that it is given."""

import json
import re
import resource
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import pyogrio
from pyogrio import errors, raw

from fence_patrol.files.fences.gis import wkb
from fence_patrol.model.fence import MAX_POINTS

_MEMORY = 2 * 2**30
_ANY_BYTES = 'ISO-8859-1'
_NAMES = ('name', 'title', 'label', 'barrier')
_IDENTIFIERS = ('osm_way_id', 'osm_id', 'id')
_COLUMNS = (*_NAMES, *_IDENTIFIERS, 'layer', 'paperspace')
_LACKS_NODES = re.compile(r'[Ww]ay (-?\d+)(?:, got only| with \d+ nodes that could be found)')


def main(driver: str, spots: bool, names: list[str]) -> dict[str, Any]:
    """The layers and their count of points, or else an error."""
    with suppress(ValueError):  # The limit is lower already.
        resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY, _MEMORY))
    if set(pyogrio.list_drivers()) != {driver}:
        return {'error': f'this build of GDAL cannot be limited to its driver {driver}'}
    layers, count = [], 0
    for name in names:
        for layer, shape in pyogrio.list_layers(name):
            unwanted = shape is None or ('Point' in shape and not spots)
            if unwanted or (driver, layer) == ('OSM', 'other_relations'):
                continue
            system, shapes, fields = _read(name, layer)
            label = Path(name).stem if driver == 'ESRI Shapefile' else layer
            lines = list(_lines(label, shapes, fields, drawing=driver == 'DXF'))
            lines = [line for line in lines if spots or not line[0]['spot']]
            count += max(len(shapes), sum(len(points) for _, points in lines))
            if count > MAX_POINTS:
                return {'count': count}
            layers.append({'crs': system, 'lines': lines})
        if name.endswith('.pbf'):
            layers.append({'crs': None, 'lines': _incomplete_ways(name)})
    return {'count': count, 'layers': layers}


def _read(name: str, layer: str) -> tuple[str | None, Any, dict[str, Any]]:
    """A layer's coordinate system, its shapes, and the columns that label them.

    One bad cell fails the whole reading, so no other column is read.
    """
    try:
        return _read_in(None, name, layer)
    except (UnicodeError, LookupError):  # Text is cut within a character, or is mislabelled.
        system, shapes, fields = _read_in(_ANY_BYTES, name, layer)
    return system, shapes, {key: list(map(_mended, cells)) for key, cells in fields.items()}


def _read_in(
    encoding: str | None, name: str, layer: str
) -> tuple[str | None, Any, dict[str, Any]]:
    info = pyogrio.read_info(name, layer=layer, encoding=encoding)
    kinds = zip(info['fields'], info['dtypes'])
    used = [key for key, kind in kinds if key.lower() in _COLUMNS and 'date' not in kind]
    about, _, shapes, columns = raw.read(
        name, layer, encoding, used, force_2d=True, max_features=MAX_POINTS + 1
    )
    return about['crs'], shapes, dict(zip(map(str.lower, about['fields']), columns))


def _mended(cell: Any) -> Any:
    """Without the bytes that are no UTF-8."""
    return cell.encode(_ANY_BYTES).decode(errors='ignore') if isinstance(cell, str) else cell


def _incomplete_ways(name: str) -> list[Any]:
    """The OSM ways that lack nodes, with the points that are left, as the layer 'incomplete'.

    GDAL tells of them only in its debug log, and not of areas, so `lines.ini` defines no areas.
    """
    options = {'OSM_CONFIG_FILE': 'lines.ini', 'CPL_DEBUG': 'OSM', 'CPL_LOG': 'debug.log'}
    pyogrio.set_gdal_config_options(options)
    _, _, shapes, (identifiers,) = raw.read(name, layer='lines', columns=['osm_id'])
    left = dict(zip(identifiers, shapes))
    ways = dict.fromkeys(_LACKS_NODES.findall(Path('debug.log').read_text(errors='replace')))
    points = {way: wkb.outlines(left[way])[0][1] if way in left else [] for way in ways}
    return [({'layer': 'incomplete', 'identifier': int(way)}, points[way]) for way in ways]


def _lines(layer: str, shapes: Any, fields: dict[str, Any], drawing: bool) -> Iterator[Any]:
    for row, shape in enumerate(shapes):
        values = {key: column[row] for key, column in fields.items()}
        if shape is None or (drawing and values.get('paperspace') == 1):
            continue
        # Of OSM's areas, those without a way's id are relations, whose ids are counted apart.
        relation = layer == 'multipolygons' and not values.get('osm_way_id', True)
        names = (values.get(key) for key in _NAMES)
        numbers = (str(values.get(key)).removesuffix('.0') for key in _IDENTIFIERS)
        labels = {
            'name': next((name for name in names if name and isinstance(name, str)), ''),
            'layer': str(values.get('layer') if drawing else 'relations' if relation else layer),
            'identifier': next((int(n) for n in numbers if n.removeprefix('-').isdecimal()), None),
        }
        for polygon, points in wkb.outlines(shape):
            yield {**labels, 'polygon': polygon, 'spot': len(points) == 1}, points


if __name__ == '__main__':
    try:
        answer = main(sys.argv[1], sys.argv[2] == 'spots', sys.argv[3:])
    except (errors.DataSourceError, errors.DataLayerError, UnicodeError) as error:
        # Without the place in GDAL's own source, and without its advice for programmers.
        problem = re.sub(r'^\S+\.cpp, \d+: ', '', str(error)).partition(';')[0]
        answer = {'error': ' '.join(problem.split())[:200]}
    print(json.dumps(answer))
