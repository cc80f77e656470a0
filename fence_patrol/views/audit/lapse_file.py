"""Every lapse of an audit: as CSV for a spreadsheet, or as GeoJSON for a map."""

import calendar
import csv
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from fence_patrol.auditing.result import Audit, Lapse
from fence_patrol.core.arrays import Floats
from fence_patrol.errors import InputError
from fence_patrol.files.fences.geodesy import as_geojson
from fence_patrol.model.fence import Fence

COLUMNS = (
    *('lapse', 'zone', 'from_position', 'to_position', 'since', 'until', 'duration', 'ongoing'),
    *('position', 'latitude', 'longitude', 'unwatched_since', 'time', 'idleness'),
    *('target_idleness', 'target_ratio'),
)

_BATCH = 10_000
_MONTHS = '|'.join([*calendar.month_name[1:], 'sept', *calendar.month_abbr[1:]])
# What a spreadsheet would run, or read as a number, a date, a time, a truth value or an error.
_NOT_TEXT = re.compile(
    rf"\s*(?:[-=+@#'].*|true|false|(?=.*\d)(?:[\W\d]|(?<=\d)[et]|[ap]m|\b[ap]$|{_MONTHS})+)\s*",
    re.IGNORECASE | re.DOTALL,
)
# Without this, GDAL would take the metres of a map for degrees.
_MAP_CRS = {'type': 'name', 'properties': {'name': 'LOCAL_CS["map",UNIT["metre",1]]'}}


def check_lapses_path(path: str | Path | None) -> None:
    """Refuse the file's name before the work rather than after."""
    if path and Path(path).suffix.lower() not in _WRITERS:
        raise InputError(f'cannot write lapses to {path}: its name must end in .csv or .geojson')


def save_lapses(audit: Audit, path: str | Path) -> None:
    """Write every lapse, worst first, in the format that the suffix names."""
    check_lapses_path(path := Path(path).expanduser())
    _WRITERS[path.suffix.lower()](audit, path)


def _write_csv(audit: Audit, path: Path) -> None:
    """An apostrophe keeps a name text, and the byte order mark tells Excel the encoding."""
    names = [zone.name for zone in audit.site.targets.zones]
    marked = {name: f"'{name}" for name in names if _NOT_TEXT.fullmatch(name)}
    with path.open('w', newline='', encoding='utf-8-sig', errors='backslashreplace') as file:
        writer = csv.writer(file)
        writer.writerow(COLUMNS)
        for number, lapse in enumerate(audit.lapses, 1):
            _, zone, *rest = _values(audit, number, lapse)
            writer.writerow([number, marked.get(zone, zone), *rest])


def _write_geojson(audit: Audit, path: Path) -> None:
    crs = '' if audit.site.fence.on_earth else f'"crs": {json.dumps(_MAP_CRS)}, '
    with path.open('w', encoding='utf-8') as file:
        file.write(f'{{"type": "FeatureCollection", {crs}"features": [')
        for number, (lapse, line) in enumerate(_with_lines(audit), 1):
            feature = {
                'type': 'Feature',
                'properties': dict(zip(COLUMNS, _values(audit, number, lapse))),
                'geometry': {'type': 'LineString', 'coordinates': line},
            }
            file.write(',' * (number > 1) + '\n' + json.dumps(feature))
        file.write('\n]}\n')


_WRITERS = {'.csv': _write_csv, '.geojson': _write_geojson}


def _values(audit: Audit, number: int, lapse: Lapse) -> tuple[Any, ...]:
    stamp = audit.settings.stamp
    return (
        *(number, lapse.zone, lapse.from_position, lapse.to_position),
        *(stamp(lapse.since), stamp(lapse.until), round(lapse.until - lapse.since, 6)),
        *(lapse.ongoing, lapse.position, lapse.latitude, lapse.longitude),
        *(stamp(lapse.time - lapse.idleness), stamp(lapse.time), lapse.idleness),
        *(lapse.target_idleness, lapse.target_ratio),
    )


def _with_lines(audit: Audit) -> Iterator[tuple[Lapse, list[list[float]]]]:
    """Each lapse, and its line along the fence. A ring's corners are listed for two laps."""
    fence = audit.site.fence
    distances = fence.geometry.distances
    if fence.closed:
        distances = np.append(distances[:-1], distances[:-1] + fence.length)
    corners = _coordinates(fence, distances)
    for first in range(0, len(audit.lapses), _BATCH):
        lapses = audit.lapses[first : first + _BATCH]
        starts, ends = np.array([(each.from_position, each.to_position) for each in lapses]).T
        ends = ends + fence.length * (ends < starts)
        inner = map(slice, distances.searchsorted(starts, 'right'), distances.searchsorted(ends))
        lines = zip(_coordinates(fence, starts), inner, _coordinates(fence, ends))
        yield from zip(lapses, ([start, *corners[part], end] for start, part, end in lines))


def _coordinates(fence: Fence, distances: Floats) -> list[list[float]]:
    """Longitudes and latitudes, or else metres in the map."""
    points = fence.geometry.xy(distances)
    if origin := fence.on_earth:
        points = as_geojson(points, origin)
    return list(points.round(8).tolist())
