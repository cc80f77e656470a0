"""Zip archives, unpacked in memory and within the limit on size."""

import io
import re
import zipfile
import zlib

from fence_patrol.files.fences.gis.sidecars import SHAPEFILE_SIDECARS
from fence_patrol.files.fences.lines import MAX_BYTES, SurveyError

_SHAPEFILE_PARTS = ('.shp', *SHAPEFILE_SIDECARS)


def unpack(archive: bytes) -> dict[str, bytes]:
    """By name, the main document of a KMZ file, or else the parts of all the Shapefiles."""
    try:
        with zipfile.ZipFile(io.BytesIO(archive)) as files:
            unpacked, room = {}, MAX_BYTES
            for member in _wanted(files.infolist()):
                # Other methods cannot be unpacked a little at a time.
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise SurveyError('an archive must be packed with deflate', member.filename)
                with files.open(member) as file:
                    data = unpacked[member.filename] = file.read(room + 1)
                if (room := room - len(data)) < 0:
                    problem = f'it unpacks past the limit of {MAX_BYTES // 2**20} MiB'
                    raise SurveyError(problem, member.filename)
            return unpacked
    except SurveyError:
        raise
    except (zipfile.BadZipFile, zlib.error, RuntimeError, ValueError, EOFError, OSError) as error:
        raise SurveyError(f'this archive cannot be unpacked ({error})') from None


def _wanted(members: list[zipfile.ZipInfo]) -> list[zipfile.ZipInfo]:
    real = [m for m in members if not re.search(r'__MACOSX|(^|/)\._', m.filename)]
    names = [member.filename.lower() for member in real]
    if documents := [name for name in names if name.endswith('.kml')]:
        main = min(documents, key=lambda name: (name.count('/'), name != 'doc.kml'))
        return [real[names.index(main)]]
    if any(name.endswith('.shp') for name in names):
        return [member for member, name in zip(real, names) if name.endswith(_SHAPEFILE_PARTS)]
    if {'xl/workbook.xml', 'content.xml'} & set(names):
        raise SurveyError('this is a spreadsheet or an office document; save it as CSV')
    problem = 'this archive holds no .kml file and no .shp file'
    raise SurveyError(f'{problem}; unpack it, and name the file that has the fence')
