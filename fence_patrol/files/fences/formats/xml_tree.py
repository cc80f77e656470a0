"""Parse XML within limits. Names lose their namespace and their capitals."""

import re
from collections.abc import Iterable
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler

import defusedxml.sax
from defusedxml import DefusedXmlException

from fence_patrol.files.fences.lines import MAX_DEPTH, SurveyError, check_count, too_deep

MAX_ELEMENTS = 4_000_000
# Other elements, such as heights, times and styles, are left out, though not what they hold.
_KEPT = {
    *('kml', 'placemark', 'linestring', 'linearring', 'innerboundaryis', 'coordinates'),
    *('track', 'coord', 'networklink', 'document', 'folder', 'name'),
    *('gpx', 'trk', 'trkseg', 'trkpt', 'rte', 'rtept', 'wpt', 'metadata', 'extensions'),
    *('node', 'way', 'nd', 'relation', 'member'),
}
_ATTRIBUTES = ('lat', 'lon', 'id', 'ref', 'action', 'type')


def parse(text: str) -> Element:
    """The root. Each element has the attribute `line`. No entity is expanded or fetched."""
    if text.count('<') - text.count('</') > MAX_ELEMENTS:
        raise SurveyError(f'it has more elements than the limit of {MAX_ELEMENTS:,}')
    check_count(text.count('<trkpt') + text.count('<rtept') + text.count('<gx:coord>'))
    parser = defusedxml.sax.make_parser()
    feed(parser, handler := _Handler(parser), [text])
    return handler.builder.close()


def feed(parser: Any, handler: ContentHandler, texts: Iterable[str]) -> None:
    """Take a parser of defusedxml.sax through the parts of a document."""
    parser.setContentHandler(handler)
    try:
        for number, text in enumerate(texts):
            # The text is decoded already, so its declaration may no longer be true.
            body = text if number else re.sub(r'(?i)\A(\s*)<\?xml[^>]*>', r'\1', text)
            parser.feed(body.encode('utf-8', 'replace'))
        parser.close()
    except SAXParseException as error:
        problem = f'this is not valid XML ({error.getMessage()})'
        raise SurveyError(problem, f'line {error.getLineNumber()}') from None
    except DefusedXmlException:
        problem = 'it declares an entity or an outside document; remove its <!DOCTYPE>'
        raise SurveyError(problem, f'line {parser.getLineNumber()}') from None


class _Handler(ContentHandler):
    def __init__(self, parser: Any) -> None:
        super().__init__()
        self._parser = parser
        self.builder = TreeBuilder()
        self._open: list[str] = []  # the kept name of each open element, or else nothing

    @property
    def line(self) -> int:
        return int(self._parser.getLineNumber())

    def startElement(self, name: str, attrs: Any) -> None:
        if len(self._open) >= MAX_DEPTH:
            raise too_deep(f'line {self.line}')
        tag = name.rpartition(':')[2].lower()
        self._open.append(tag if tag in _KEPT or not self._open else '')
        if self._open[-1]:
            place = {k.lower(): v for k, v in attrs.items() if k.lower() in _ATTRIBUTES}
            self.builder.start(tag, {**place, 'line': str(self.line)})

    def endElement(self, name: str) -> None:
        if tag := self._open.pop():
            self.builder.end(tag)

    def characters(self, content: str) -> None:
        if self._open[-1] in ('name', 'coordinates', 'coord'):
            self.builder.data(content)
