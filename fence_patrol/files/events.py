"""The events file: one CSV row a contact."""

import functools
import importlib.util
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.files.output import write_errors
from fence_patrol.model.contact import END


class EventsFile:
    """Streams contacts to disk at full precision. Names are quoted, so that they stay text."""

    def __init__(self, path: Path, names: Sequence[str]) -> None:
        self._lefts = np.array([f',"{name}",'.encode() for name in (END, *names, END)], object)
        self._rights = np.array([name[1:] for name in self._lefts], object)
        self._path, self._file = path, path.open('wb')
        self._file.write(b'time,left,right,position\n')

    def write(self, rows: Floats) -> None:
        """Add the world's rows of contacts."""
        cells = [b'\n'] * (5 * len(rows))
        cells[0::5], cells[3::5] = _shortest(rows[:, 0]), _shortest(rows[:, 3])
        cells[1::5] = self._lefts[rows[:, 1].astype(int)].tolist()
        cells[2::5] = self._rights[rows[:, 2].astype(int)].tolist()
        with write_errors(self._path):
            self._file.write(b''.join(cells))

    def close(self) -> None:
        """Finish the file."""
        with write_errors(self._path):
            self._file.close()


def _shortest(values: Floats) -> list[bytes]:
    """Each value's `repr`. For many, orjson is quicker, where it is there and spells alike."""
    if len(values) > 100 and (orjson := _orjson()):
        texts: list[bytes] = orjson.dumps(values.tolist())[1:-1].split(b',')
        exponential = (values != 0) & ((abs(values) < 1e-4) | (abs(values) >= 1e15))
        for index in np.flatnonzero(exponential):
            texts[index] = b'%r' % float(values[index])
        return texts
    return [b'%r' % value for value in values.tolist()]


@functools.cache
def _orjson() -> Any:
    return importlib.import_module('orjson') if importlib.util.find_spec('orjson') else None
