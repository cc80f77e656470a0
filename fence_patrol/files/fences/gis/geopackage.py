"""GeoPackage."""

from pathlib import Path

from fence_patrol.files.fences.gis import gdal
from fence_patrol.files.fences.gis.sidecars import read_sidecars
from fence_patrol.files.fences.lines import Line


def recognises(path: Path, data: bytes) -> bool:
    """Whether this is an SQLite database that calls itself a GeoPackage."""
    marked = data[68:70] == b'GP' or path.suffix.lower() == '.gpkg'
    return data.startswith(b'SQLite format 3\0') and marked


def read(path: Path, data: bytes, units: str | None, spots: bool) -> list[Line]:
    """The lines and outer rings of every layer."""
    parts = {'': data, **read_sidecars(path, data)}
    files = {f'fence.gpkg{ending}': part for ending, part in parts.items()}
    bare = gdal.bare_line(units, 'the layer has no coordinate system')
    return gdal.read('a GeoPackage', 'GPKG', files, bare, units, spots)
