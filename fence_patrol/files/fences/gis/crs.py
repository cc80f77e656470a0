"""From any coordinate reference system to WGS 84, so that lengths are those on the ground."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from fence_patrol.files.fences import plausibility
from fence_patrol.files.fences.lines import DEGREES, WEB_MERCATOR, Line, SurveyError
from fence_patrol.files.fences.units import METRES_IN, conflict
from fence_patrol.files.values import shown

_WGS_84 = 'EPSG:4326'


def blank_line(system: str, units: str | None) -> Line | None:
    """A line without points in this system. None if the system says nothing of its numbers."""
    if system == _WGS_84:
        return Line('')
    if system == WEB_MERCATOR:
        return Line('', unit='m', crs=WEB_MERCATOR)
    found = _parsed(system)
    undefined = found.name.lower().startswith('undefined')
    if (plane := (found.sub_crs_list or [found])[0]).is_engineering:
        axis = plane.axis_info[0]
        name = axis.unit_name.lower()
        unstated = (undefined or name == 'unknown') and axis.unit_conversion_factor == 1
        return None if unstated or name.startswith('deg') else _in_a_local_grid(axis, units)
    if undefined:
        return None
    if not (found.is_projected or found.is_geographic):
        raise SurveyError(f'{shown(found.name)} is not a map; export the file in WGS 84', 'crs')
    return Line('', unit=DEGREES if found.is_geographic else '', crs=system)


def in_degrees(line: Line, units: str | None) -> Line:
    """The line in WGS 84. PROJ downloads no grid for this, whatever the environment says."""
    from pyproj import network
    from pyproj.exceptions import ProjError

    system = _parsed(line.crs)
    if system.is_projected:
        _check_unit(line, system, units)
    was_enabled = network.is_network_enabled()
    network.set_network_enabled(False)
    try:
        longitudes, latitudes = _transformer(line.crs).transform(*zip(*line.points))
    except ProjError:
        longitudes = latitudes = [math.inf]
    finally:
        network.set_network_enabled(was_enabled)
    if not (np.isfinite(longitudes).all() and (np.abs(latitudes) <= 90).all()):
        problem = f'the points cannot be converted from {shown(system.name)}'
        raise SurveyError(f'{problem}; is that their coordinate system?', 'crs')
    return replace(line, points=list(zip(longitudes, latitudes)), unit=DEGREES, crs='')


def _in_a_local_grid(axis: Any, units: str | None) -> Line:
    """Such a grid is not tied to the Earth, so its numbers are lengths in the map."""
    scale = axis.unit_conversion_factor
    # Files round the factor, and the two kinds of foot are two parts in a million apart.
    known = (name for name, each in METRES_IN.items() if math.isclose(each, scale, rel_tol=1e-6))
    unit = next(known, '')
    if not units:
        named = Line('', unit=unit, assumed=unit == 'm')
        return named if unit else Line('', unit=axis.unit_name, scale=scale)
    if math.isclose(METRES_IN.get(units, 0), scale, rel_tol=1e-5):
        return Line('', unit=units)
    if unit != 'm':
        raise conflict(unit or axis.unit_name, units)
    # Programs write metres for a grid of which they know nothing.
    warning = f'its local grid says metres, but it is read in {units}, as units says'
    return Line('', unit=units).warning(warning)


def _check_unit(line: Line, system: Any, units: str | None) -> None:
    axis = system.axis_info[0]
    if units and not math.isclose(METRES_IN.get(units, 0), axis.unit_conversion_factor):
        raise conflict(f'{system.name} ({axis.unit_name})', units)
    if not units and plausibility.may_be_degrees(line.points):
        problem = f'the file names {shown(system.name)}, but its numbers look like degrees'
        raise SurveyError(f'{problem}; correct that, or confirm it with the key units', 'crs')


@lru_cache(maxsize=8)
def _parsed(system: str) -> Any:
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        return CRS.from_user_input(system)
    except CRSError:
        problem = f'{shown(system)} is not a known coordinate system'
        raise SurveyError(f'{problem}; export the file in WGS 84', 'crs') from None


@lru_cache(maxsize=8)
def _transformer(system: str) -> Any:
    from pyproj import Transformer

    return Transformer.from_crs(_parsed(system), _WGS_84, always_xy=True)
