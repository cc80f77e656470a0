"""Read the messages of one MCAP or SQLite file, up to any damage."""

import os
import shutil
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any, NamedTuple

from mcap import records
from mcap.stream_reader import StreamReader

from fence_patrol.files.recording.compression import scratch

_MCAP, _SQLITE = b'\x89MCAP', b'SQLite format 3\0'
_ROWS_A_REPORT = 1000

ProgressCallback = Callable[[float], None]


class DamageError(Exception):
    """The rest of a file cannot be read."""


class StoredMessage(NamedTuple):
    """A message, and when it was recorded."""

    nanos: int
    topic: str
    type: str
    data: bytes


def is_stored(file: Path) -> bool:
    """Whether a file is in one of rosbag2's formats."""
    return _head(file).startswith((_MCAP, _SQLITE))


def messages_in(file: Path, progress: ProgressCallback) -> Iterator[StoredMessage]:
    """The messages as they were written. Raises DamageError after the last that can be read."""
    read = _sqlite_messages if _head(file).startswith(_SQLITE) else _mcap_messages
    return read(file, progress)


def mcap_records(file: Path, progress: ProgressCallback = lambda share: None) -> Iterator[Any]:
    """All records of an MCAP file. It needs no index."""
    with file.open('rb') as stream:
        try:
            for count, record in enumerate(StreamReader(stream, validate_crcs=True).records):
                if not count % _ROWS_A_REPORT:
                    progress(stream.tell() / file.stat().st_size)
                yield record
        except Exception as error:  # Whatever a cut or a flipped bit makes of the rest.
            raise DamageError from error


def _mcap_messages(file: Path, progress: ProgressCallback) -> Iterator[StoredMessage]:
    types: dict[int, str] = {}
    channels: dict[int, tuple[str, str]] = {}
    for record in mcap_records(file, progress):
        if isinstance(record, records.Message):
            if record.channel_id in channels:
                yield StoredMessage(record.log_time, *channels[record.channel_id], record.data)
        elif isinstance(record, records.Schema):
            types[record.id] = record.name
        elif isinstance(record, records.Channel):
            channels[record.id] = record.topic, types.get(record.schema_id, '')


def _sqlite_messages(file: Path, progress: ProgressCallback) -> Iterator[StoredMessage]:
    """These columns are the same in every release. No index is used, since a cut may take it."""
    with ExitStack() as stack:
        try:
            database, done = stack.enter_context(closing(_connect(file, stack))), 0
            database.execute('PRAGMA writable_schema = ON')  # or a short file is refused whole
            topics = {r[0]: r[1:] for r in database.execute('SELECT id, name, type FROM topics')}
            rows = database.execute('SELECT timestamp, topic_id, data FROM messages ORDER BY id')
            for count, (nanos, topic, data) in enumerate(rows):
                if not (isinstance(nanos, int) and topic in topics and isinstance(data, bytes)):
                    raise DamageError
                done += len(data)
                if not count % _ROWS_A_REPORT:
                    progress(min(done / file.stat().st_size, 1.0))
                yield StoredMessage(nanos, str(topics[topic][0]), str(topics[topic][1]), data)
        except (sqlite3.Error, UnicodeDecodeError) as error:
            raise DamageError from error


def _connect(file: Path, stack: ExitStack) -> sqlite3.Connection:
    """Open a file untouched; or a copy, if SQLite has to finish or undo a write in it."""
    logs = [end for end in ('-wal', '-journal') if Path(f'{file}{end}').is_file()]
    page = int.from_bytes(_head(file)[16:18], 'big')
    size = file.stat().st_size
    partial_page = size % (2**16 if page < 2 else page)
    if not (logs or partial_page):
        return sqlite3.connect(f'{file.resolve().as_uri()}?immutable=1', uri=True)
    copy = stack.enter_context(scratch(file)) / 'copy.db3'
    for end in ('', *logs):
        shutil.copyfile(f'{file}{end}', f'{copy}{end}')
    os.truncate(copy, size - partial_page)  # SQLite would read the rest of a cut page as zeros.
    return sqlite3.connect(copy)


def _head(file: Path) -> bytes:
    with file.open('rb') as stream:
        return stream.read(18)
