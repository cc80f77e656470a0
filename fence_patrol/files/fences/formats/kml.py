"""KML."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from fence_patrol.files.fences.lines import Line, SurveyError, check_count, point
from fence_patrol.files.values import shown
from fence_patrol.model.fence import MAX_POINTS, Point


def read(root: Element) -> list[Line]:
    """Every point, line, track and outer ring, under the name of its placemark."""
    lines = list(_lines(root, ''))
    if all(line.spot for line in lines) and root.find('.//networklink') is not None:
        raise SurveyError('it only links to another file; download that file, and name it')
    return lines


def _lines(element: Element, name: str) -> Iterator[Line]:
    if element.tag == 'placemark':
        name = element.findtext('name') or ''
    if element.tag in ('linestring', 'linearring'):
        points = (p for each in element.iter('coordinates') for p in _tuples(each))
        yield Line(name, polygon=element.tag == 'linearring').through(points)
    elif element.tag == 'coordinates':  # of a Point, which the tree leaves out
        yield Line(name, spot=True).through(_tuples(element))
    elif element.tag == 'track':
        fixes = ((each, (each.text or '').split()) for each in element.iter('coord'))
        yield Line(name).through(_point(each, 0, words) for each, words in fixes if words)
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
        raise SurveyError(f'{shown(",".join(words))} is not {form}', place)
    return point(place, words[0], words[1], degrees=True)
