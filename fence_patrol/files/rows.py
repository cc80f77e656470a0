"""The rows of a study as a CSV file."""

import csv
import itertools
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fence_patrol.errors import InputError

Row = dict[str, Any]

_FORMULA = re.compile(r"'*[-=+@\t\r]")  # how a text begins that a spreadsheet would run
_LONGEST_CELL = 2**24  # The speeds of the largest fleet fit.


def write_rows(rows: Sequence[Row], path: Path) -> None:
    """Write numbers at full precision, and a list as numbers with spaces between them.

    An apostrophe comes before a text that looks like a formula, and `read_row` takes it off.
    """
    with path.open('w', newline='', encoding='utf-8', errors='backslashreplace') as file:
        writer = csv.writer(file, lineterminator='\n')
        writer.writerow(rows[0])
        writer.writerows(map(_cell, row.values()) for row in rows)


def _cell(value: object) -> object:
    if isinstance(value, list):
        return ' '.join(map(repr, value))
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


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
    return {key: _unmarked(cell) for key, cell in row.items() if key is not None}


def _unmarked(cell: str) -> str:
    return cell.removeprefix("'") if _FORMULA.match(cell) else cell
