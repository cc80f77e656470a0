"""GPX tracks, of any size."""

from collections.abc import Iterator
from typing import Any
from xml.sax.handler import ContentHandler

import defusedxml.sax
import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.files.fences.formats import xml_tree
from fence_patrol.files.fences.lines import MAX_DEPTH, SurveyError, too_deep
from fence_patrol.files.text import text_chunks
from fence_patrol.model.checks import counted
from fence_patrol.tracks.formats import clocks
from fence_patrol.tracks.formats.cells import numbers
from fence_patrol.tracks.formats.dates import Dates
from fence_patrol.tracks.formats.source import NotALogError, Part, Source, check_fixes
from fence_patrol.tracks.track import Frame

_MOST_UNTIMED = 0.9  # of the points


def read(source: Source) -> list[Part]:
    """A part for each track, with its segments joined."""
    handler = _Handler()

    def texts() -> Iterator[str]:
        for text, share in text_chunks(source.path):
            yield text
            handler.convert()
            check_fixes(handler.count)
            source.advance(share, 0)

    try:
        xml_tree.feed(defusedxml.sax.make_parser(), handler, texts())
    except SurveyError as error:
        if not (handler.count and error.place):
            raise
        source.warn(f'it is cut off or damaged, and was read only up to {error.place}')
    handler.convert()
    if not handler.count:
        raise NotALogError('it has no track; routes and waypoints do not say where a guard was')
    dates, places = Dates.joined(handler.dates), np.concatenate(handler.places)
    untimed = int(dates.unreadable().sum()) if dates.has_date else handler.count
    lack = f'it gives no times for {untimed:,} of its {counted(handler.count, "point")}'
    if untimed > _MOST_UNTIMED * handler.count:
        advice = 'export the track as it was recorded, with its times'
        raise NotALogError(f'{lack}, so it does not say when a guard was there; {advice}')
    if untimed:
        source.warn(f'{lack}, which are left out')
    seconds, parts = dates.settled(source), []
    ends = [*handler.starts[1:], handler.count]
    tracks = [each for each in zip(handler.names, handler.starts, ends) if each[1] < each[2]]
    several = len({name for name, _, _ in tracks}) > 1
    for name, start, end in tracks:
        times = clocks.in_utc(seconds[start:end], dates.local[start:end], source)
        parts.append(Part(source.track('', times, places[start:end], Frame.EARTH), name * several))
    return parts


class _Handler(ContentHandler):
    """Gathers the points of all tracks, and the name and the first point of each track."""

    def __init__(self) -> None:
        super().__init__()
        self.count = 0
        self.names, self.starts = [''], [0]
        self.dates: list[Dates] = []
        self.places: list[Floats] = []
        self._points: list[tuple[str, str, str]] = []
        self._point: dict[str, str] = {}
        self._open, self._text = [''], ''

    def convert(self) -> None:
        """Turn the texts so far into numbers."""
        if self._points:
            times, *place = zip(*self._points)
            self.dates.append(Dates.of(times))
            self.places.append(np.column_stack([numbers(each) for each in place]))
            self._points = []

    def startElement(self, name: str, attrs: Any) -> None:
        if len(self._open) > MAX_DEPTH:
            raise too_deep('')
        self._open.append(tag := name.rpartition(':')[2].lower())
        self._text = ''
        if tag == 'trkpt':
            self._point = {key.lower(): value for key, value in attrs.items()}
        elif tag == 'trk':
            self.names.append('')
            self.starts.append(self.count)

    def characters(self, content: str) -> None:
        if self._open[-1] in ('time', 'fix', 'name'):
            self._text += content

    def endElement(self, name: str) -> None:
        tag, point = self._open.pop(), self._point
        if tag == 'trkpt':
            latitude = '' if point.get('fix', '').lower() == 'none' else point.get('lat', '')
            self._points.append((point.get('time', ''), latitude, point.get('lon', '')))
            self.count += 1
        elif self._open[-1] == 'trkpt' and tag in ('time', 'fix'):
            point[tag] = ' '.join(self._text.split())
        elif self._open[-1] == 'trk' and tag == 'name':
            self.names[-1] = ' '.join(self._text.split())
