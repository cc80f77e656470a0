"""The rows of a study as a CSV file."""

import csv
import itertools
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fence_patrol.errors import InputError

Row = dict[str, Any]

_LONGEST_CELL = 2**24  # The speeds of the largest fleet fit.


def write_rows(rows: Sequence[Row], path: Path) -> None:
    """Write numbers at full precision, and a list as numbers with spaces between them."""
    with path.open('w', newline='', encoding='utf-8') as file:
        writer = csv.writer(file, lineterminator='\n')
        writer.writerow(rows[0])
        for row in rows:
            cells = (' '.join(map(repr, c)) if isinstance(c, list) else c for c in row.values())
            writer.writerow(cells)


def read_row(path: str, number: int) -> dict[str, str]:
    """The cells of one row by their column. Row 1 is the first below the header."""
    csv.field_size_limit(_LONGEST_CELL)
    try:
        with Path(path).expanduser().open(newline='', encoding='utf-8-sig') as file:
            row = next(itertools.islice(csv.DictReader(file, restval=''), number - 1, None), None)
    except OSError as error:
        raise InputError(f'cannot read {path}: {error.strerror}') from None
    except (UnicodeError, csv.Error):
        raise InputError(f'cannot read {path}: it is not a CSV file') from None
    if row is None:
        raise InputError(f'{path} has no row {number}; row 1 is the first below the header')
    return row
