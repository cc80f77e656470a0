"""Have GDAL read a file, in a process that can do little else.

GDAL picks a driver by a file's contents, and some drivers open other files and addresses. pyogrio
cannot choose among them, so a separate process starts with all but one removed. It gets copies of
the files under names of our own, and limits on its time and memory.
"""

import json
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fence_patrol.files.fences.gis import crs, extra
from fence_patrol.files.fences.lines import DEGREES, Line, SurveyError, check_count, point

_SECONDS = 60
_SETTINGS = {
    'PROJ_NETWORK': 'OFF',
    'CPL_DEBUG': 'OFF',  # until the worker has named the log
    'GDAL_DRIVER_PATH': 'disable',
    'GDAL_PYTHON_DRIVER_PATH': 'disable',
    'SPATIALITE_LOAD': 'NO',  # Its virtual tables read other files.
    'SHAPE_RESTORE_SHX': 'YES',
    'DXF_CLOSED_LINE_AS_POLYGON': 'YES',
    'OGR_ARC_STEPSIZE': '1',
    'OSM_USE_CUSTOM_INDEXING': 'NO',  # That needs sorted ids, which editors do not write.
    'OSM_CONFIG_FILE': 'osm.ini',
    'OPENBLAS_NUM_THREADS': '1',
}


def read(
    what: str,
    driver: str,
    files: dict[str, bytes],
    bare: Line,
    units: str | None = None,
    spots: bool = False,
) -> list[Line]:
    """The lines in `files`, which are `what`, such as 'a GeoPackage'.

    The driver opens each file that has the same ending as the first. A line in a layer without a
    coordinate system takes its unit, or its fault, from `bare`. `units` is the user's key.
    Single points are read only if `spots` asks for them.
    """
    extra.require(what, 'pyogrio', 'pyproj')
    answer = _run(driver, files, spots)
    if 'error' in answer:
        raise SurveyError(f'this is {what}, but it cannot be read ({answer["error"]})')
    check_count(answer['count'])
    lines: list[Line] = []
    for layer in answer['layers']:
        try:
            blank = (crs.blank_line(layer['crs'], units) if layer['crs'] else None) or bare
        except SurveyError as error:
            blank = Line('', fault=error)
        for labels, xy in layer['lines']:
            place, degrees = f'feature {len(lines) + 1}', blank.unit == DEGREES
            rows = (point(f'{place}, point {n}', x, y, degrees) for n, (x, y) in enumerate(xy, 1))
            lines.append(replace(blank, **labels).through(rows))
    return lines


def bare_line(units: str | None, problem: str) -> Line:
    """A line without points in the user's `units`, or with a fault that asks for them."""
    advice = 'say what its numbers are with the key units: m, ft, us_ft or degrees'
    fault = None if units else SurveyError(f'{problem}; {advice}')
    return Line('', unit=units or 'm', fault=fault)


def _run(driver: str, files: dict[str, bytes], spots: bool) -> Any:
    import pyogrio

    ending = Path(next(iter(files))).suffix
    command = [sys.executable, '-m', 'fence_patrol.files.fences.gis.worker', driver]
    command += ['spots' if spots else 'lines']
    command += [name for name in files if name.endswith(ending)]
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(('OGR_', 'DXF_', 'OSM_'))}
    environment = {
        **inherited,
        **_SETTINGS,
        'GDAL_SKIP': ','.join(name for name in pyogrio.list_drivers() if name != driver),
        'PYTHONPATH': os.pathsep.join(map(os.path.abspath, sys.path)),
    }
    try:
        with TemporaryDirectory() as folder:
            for name, data in files.items():
                Path(folder, name).write_bytes(data)
            done = subprocess.run(
                command,
                cwd=folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=_SECONDS,
            )
    except subprocess.TimeoutExpired:
        return {'error': f'it takes longer than the limit of {_SECONDS} s'}
    except OSError as error:
        return {'error': f'no temporary copy can be made: {error.strerror}'}
    if done.returncode:
        last = done.stderr.decode(errors='replace').strip().rpartition('\n')[2][:200]
        return {'error': f'GDAL stopped: {last or "the file is damaged or too large"}'}
    return json.loads(done.stdout)
