"""DXF drawings. They have no coordinate system, so their numbers are lengths in the map."""

import codecs
import re
from pathlib import Path

import numpy as np

from fence_patrol.files.fences.gis import gdal
from fence_patrol.files.fences.lines import Line
from fence_patrol.files.fences.units import agree

_START = re.compile(rb'AutoCAD Binary DXF|\s*(999[ \t]*\r?\n.*\n\s*){0,20}0\s+SECTION\s')
_INSUNITS = re.compile(rb'\$INSUNITS(?:\s+70\s+(\d{1,3})\s|\0F\0?([\x01-\x20])\0)')
_UNITS = {1: 'in', 2: 'ft', 4: 'mm', 5: 'cm', 6: 'm', 7: 'km', 10: 'yd', 14: 'dm', 21: 'us_ft'}
# Programs write these whatever was drawn. A line of fewer such units might well be in metres.
_DEFAULTS, _PLAUSIBLE = ('in', 'mm'), 5000


def recognises(path: Path, data: bytes) -> bool:
    """Whether this begins as a drawing does."""
    return bool(_START.match(data[:4000].removeprefix(codecs.BOM_UTF8)))


def read(path: Path, data: bytes, units: str | None, spots: bool) -> list[Line]:
    """The lines, arcs and outlines in model space. `units` overrides the drawing's own."""
    found = _INSUNITS.search(data)
    stated = _UNITS.get(int(found[1] or found[2][0])) if found else None
    bare = gdal.bare_line(units or stated, "the drawing's $INSUNITS gives no known unit")
    says = f"the drawing's $INSUNITS says {stated!r}"
    if units and stated and not agree(stated, units):
        bare = bare.warning(f'{says}, but it is read in {units}, as units says')
    files = {'fence.dxf': data.removeprefix(codecs.BOM_UTF8)}
    lines = gdal.read('a DXF drawing', 'DXF', files, bare, spots=spots)
    if units or stated not in _DEFAULTS:
        return lines
    warning = (
        f'{says}, which many programs write whatever was drawn; '
        f'confirm it with "units: {stated}", or correct it, as with "units: m"'
    )
    return [line.warning(warning) if _is_small(line) else line for line in lines]


def _is_small(line: Line) -> bool:
    return bool(line.points) and bool(np.ptp(np.array(line.points), axis=0).max() < _PLAUSIBLE)
