"""Set keys in YAML text by replacing no more than their values."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any

import yaml

from fence_patrol.files.yaml_tree import LOADER


@dataclass
class TextSpan:
    """Where a value stands in the text. A mapping's `entries` are keys and values in turn."""

    event: Any
    start: int
    end: int
    entries: list['TextSpan'] = field(default_factory=list)

    def keys(self) -> dict[str, 'TextSpan']:
        """The values that are written in this mapping itself."""
        pairs = zip(self.entries[::2], self.entries[1::2])
        return {getattr(key.event, 'value', '').strip().lower(): value for key, value in pairs}

    def get(self, key: str) -> 'TextSpan':
        """The value of a key, or else an empty one."""
        return self.keys().get(key) or TextSpan(None, 0, 0)


Change = tuple[TextSpan, Mapping[str, str]]


def outline(text: str) -> TextSpan:
    """The mapping at the top of a text that is known to be valid."""
    lines = list(accumulate((len(line) + 1 for line in text.split('\n')), initial=0))
    events = yaml.parse(text, LOADER)

    def offset(mark: Any) -> int:
        return int(lines[min(mark.line, len(lines) - 1)] + mark.column)

    def read(event: Any) -> TextSpan:
        span = TextSpan(event, offset(event.start_mark), offset(event.end_mark))
        if isinstance(event, yaml.CollectionStartEvent):
            while not isinstance(inner := next(events), yaml.CollectionEndEvent):
                span.entries.append(read(inner))
            span.end = offset(inner.end_mark) if event.flow_style else span.entries[-1].end
        return span

    return read(next(event for event in events if isinstance(event, yaml.MappingStartEvent)))


def edited(text: str, changes: Sequence[Change]) -> str:
    """The text with these keys set, each in its mapping or on top of its alias."""
    parts, done = [], 0
    for start, end, new in sorted(edit for each in changes for edit in _edits(text, *each)):
        parts += [text[done:start], new]
        done = end
    return ''.join([*parts, text[done:]])


def _edits(text: str, span: TextSpan, values: Mapping[str, str]) -> Iterator[tuple[int, int, str]]:
    own = span.keys()
    added = [f'{key}: {value}' for key, value in values.items() if key not in own]
    for key in values.keys() & own.keys():
        old = own[key]
        anchor = old.event.anchor if isinstance(old.event, yaml.ScalarEvent) else None
        yield old.start, old.end, f'&{anchor} {values[key]}' if anchor else values[key]
    if isinstance(span.event, yaml.AliasEvent):
        yield span.start, span.end, f'{{<<: *{span.event.anchor}, {", ".join(added)}}}'
    elif added and span.event.flow_style:
        end = span.entries[-1].end
        yield end, end, ''.join(f', {each}' for each in added)
    elif added:
        end = (text + '\n').index('\n', span.end)  # after any comment on the last line
        indent = ' ' * span.entries[0].event.start_mark.column
        yield end, end, ''.join(f'\n{indent}{each}' for each in added)
