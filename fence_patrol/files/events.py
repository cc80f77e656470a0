"""The events file: one CSV row a contact."""

import csv
from pathlib import Path

from fence_patrol.model.contact import Contact


class EventsFile:
    """Streams contacts to disk at full precision. Names are quoted, so that they stay text."""

    def __init__(self, path: Path) -> None:
        self._file = path.open('w', newline='', encoding='utf-8')
        self._file.write('time,left,right,position\n')
        self._writer = csv.writer(self._file, quoting=csv.QUOTE_NONNUMERIC, lineterminator='\n')

    def write(self, contact: Contact) -> None:
        """Add a row."""
        self._writer.writerow(contact[:4])

    def close(self) -> None:
        """Finish the file."""
        self._file.close()
