"""Shapefiles, with their other parts beside them or in a zip archive.

The .shx and .dbf files may be missing. A damaged .dbf costs only the names.
"""

import re
import struct
from dataclasses import replace
from pathlib import Path, PurePosixPath

from fence_patrol.files.fences.gis import extra, gdal
from fence_patrol.files.fences.gis.sidecars import SHAPEFILE_SIDECARS, read_sidecars
from fence_patrol.files.fences.lines import LimitError, Line, SurveyError
from fence_patrol.files.text import plain_text

_MARK = (9994).to_bytes(4, 'big')
_MOST_LAYERS = 100


def recognises(path: Path, data: bytes) -> bool:
    """Whether this is any part of a Shapefile."""
    return data.startswith(_MARK) or path.suffix.lower() in SHAPEFILE_SIDECARS


def read(path: Path, data: bytes, units: str | None, spots: bool) -> list[Line]:
    """The lines and outer rings of a .shp file."""
    if path.suffix.lower() in SHAPEFILE_SIDECARS:
        raise SurveyError(f'this is one part of a Shapefile; name {path.stem}.shp instead')
    return _read({path.stem: {'.shp': data, **read_sidecars(path, data)}}, units, spots)


def read_archive(members: dict[str, bytes], units: str | None, spots: bool) -> list[Line]:
    """The lines of every Shapefile among the members of an archive, each as a layer."""
    layers: dict[str, dict[str, bytes]] = {}
    for name, data in sorted(members.items()):
        layers.setdefault(name[:-4].lower(), {})[name[-4:].lower()] = data
    whole = {name: parts for name, parts in layers.items() if '.shp' in parts}
    return _read(whole, units, spots)


def _read(layers: dict[str, dict[str, bytes]], units: str | None, spots: bool) -> list[Line]:
    extra.require('a Shapefile', 'pyogrio', 'pyproj')
    if len(layers) > _MOST_LAYERS:
        raise LimitError(f'it holds more Shapefiles than the limit of {_MOST_LAYERS}')
    files = {}
    for number, (name, parts) in enumerate(layers.items()):
        # GDAL would return the shapes that are there, without a word about the rest.
        if len(parts['.shp']) < max(100, 2 * int.from_bytes(parts['.shp'][24:28], 'big')):
            raise SurveyError(f'the Shapefile {name}.shp is cut short; copy it again')
        if not _is_whole(parts.get('.dbf', b''), parts.get('.shx')):
            parts.pop('.dbf', None)
        parts['.prj'] = _system(parts.get('.prj', b''))
        files[f'{number}.shp'] = parts['.shp']
        files.update({f'{number}{ending}': data for ending, data in parts.items()})
    bare = gdal.bare_line(units, 'the Shapefile has no .prj file, or none that gives a known unit')
    names = [PurePosixPath(name).name for name in layers]
    lines = gdal.read('a Shapefile', 'ESRI Shapefile', files, bare, units, spots)
    return [replace(line, layer=names[int(line.layer)]) for line in lines]


def _system(prj: bytes) -> bytes:
    """A .prj file in UTF-8. A local grid without a unit is left out: GDAL would assume metres."""
    text = plain_text(prj).strip()
    return b'' if re.match(r'(?is)LOCAL_CS(?!.*\bUNIT\s*[\[(])', text) else text.encode()


def _is_whole(table: bytes, index: bytes | None) -> bool:
    """Whether a .dbf file has a row for each shape. GDAL would skip the shapes that have none."""
    rows, start, width = struct.unpack_from('<IHH', table.ljust(12, b'\0'), 4)
    shapes = (len(index) - 100) // 8 if index else 1
    return bool(rows >= shapes and len(table) >= start + rows * width)
