"""KML, and KMZ, which is KML in a zip archive."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from fence_patrol.files.fences.lines import MAX_BYTES, Line, SurveyError, check_count, point
from fence_patrol.files.values import shown
from fence_patrol.model.fence import MAX_POINTS, Point


def unpack(archive: bytes) -> bytes:
    """The main document of a KMZ file: doc.kml, or else its first and topmost KML file."""
    try:
        with zipfile.ZipFile(io.BytesIO(archive)) as files:
            found = [f for f in files.infolist() if re.search(r'(?<!\._)\.kml$', f.filename, re.I)]
            found = [each for each in found if '__MACOSX' not in each.filename]
            if not found:
                raise SurveyError('', 'this archive holds no .kml file')
            main = min(
                found, key=lambda f: (f.filename.count('/'), f.filename.lower() != 'doc.kml')
            )
            # Other methods cannot be unpacked a little at a time.
            if main.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise SurveyError(main.filename, 'a KMZ file must be packed with deflate')
            with files.open(main) as file:
                data = file.read(MAX_BYTES + 1)
    except SurveyError:
        raise
    except (zipfile.BadZipFile, zlib.error, RuntimeError, ValueError, EOFError, OSError) as error:
        raise SurveyError('', f'this archive cannot be unpacked ({error})') from None
    if len(data) > MAX_BYTES:
        raise SurveyError(main.filename, f'it unpacks past the limit of {MAX_BYTES // 2**20} MiB')
    return data


def read(root: Element) -> list[Line]:
    """Every line, track and outer ring, under the name of its placemark."""
    lines = list(_lines(root, ''))
    if not lines and root.find('.//networklink') is not None:
        raise SurveyError('', 'it only links to another file; save that one, and name it here')
    return lines


def _lines(element: Element, name: str) -> Iterator[Line]:
    if element.tag == 'placemark':
        name = element.findtext('name') or ''
    if element.tag in ('linestring', 'linearring'):
        points = [p for each in element.iter('coordinates') for p in _tuples(each)]
        yield Line(name, points, True, element.tag == 'linearring')
    elif element.tag == 'track':
        fixes = ((each, (each.text or '').split()) for each in element.iter('coord'))
        yield Line(name, [_point(each, 0, words) for each, words in fixes if words], True)
    elif element.tag != 'innerboundaryis':
        for child in element:
            yield from _lines(child, name)


def _tuples(element: Element) -> Iterator[Point]:
    text = element.text or ''
    check_count(text.count(',') // 2)
    for number, row in enumerate(text.split('\n', 2 * MAX_POINTS)):
        joined = ','.join(part.strip() for part in row.split(','))
        for word in joined.split():
            yield _point(element, number, word.removesuffix(',').split(','))


def _point(element: Element, rows_down: int, words: list[str]) -> Point:
    place = f'line {int(element.attrib["line"]) + rows_down}'
    if len(words) not in (2, 3):
        form = 'longitude,latitude and perhaps a height, with decimal points'
        raise SurveyError(place, f'{shown(",".join(words))} is not {form}')
    return point(place, words[0], words[1], degrees=True)
