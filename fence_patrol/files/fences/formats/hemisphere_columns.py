"""Find the columns of a table that hold N or S, and E or W."""

import re
from collections.abc import Sequence

from fence_patrol.files.fences.formats.hemispheres import AXES, is_label, sign_of
from fence_patrol.files.values import shown

_NAMES = {'longitude': 'E/W', 'latitude': 'N/S'}
_BOTH = {'SW', 'SE', 'NW'}


def find(
    labels: Sequence[str], rows: Sequence[Sequence[str]], coordinates: Sequence[int]
) -> tuple[dict[str, int], tuple[str, ...]]:
    """The index of each axis's column, and warnings about others that could be one.

    Its label says what it is, or else both `coordinates` are followed by such letters. Letters
    alone are not enough, since a column "side" or "heading" has them too.
    """
    values: dict[int, set[str]] = {}
    for cells in rows:
        for index, cell in enumerate(cells):
            if cell.isalpha() and index not in coordinates:
                values.setdefault(index, set()).add(cell.upper())
    labelled, following, doubtful = {}, {}, {}
    for axis, own in zip(AXES, coordinates):
        for index, words in values.items():
            signs, general = {sign_of(axis, w) for w in words}, 'hem' in labels[index].lower()
            if is_label(axis, labels[index]) or (general and any(signs)):
                labelled[axis] = index
            elif 0 not in signs and index == own + 1:
                following[axis] = index
            if (-1 in signs and 0 not in signs) or (general and words & _BOTH):
                doubtful[axis] = index
    found = {**following, **labelled} if len({*following, *labelled}) == 2 else labelled
    warnings = [
        f'the column {shown(labels[index])} is ignored; if it is the hemisphere of the {axis}, '
        f'call it {_NAMES[axis]} and give it one letter in each row, or the fence is mirrored'
        for axis, index in doubtful.items()
        if axis not in found
    ]
    for axis, own in zip(AXES, coordinates):
        unsigned = (re.fullmatch(r'[\d.,]*', ''.join(cells[own : own + 1])) for cells in rows)
        if found and axis not in found and all(unsigned):
            warnings.append(
                f'the table gives a hemisphere, but none for the {axis}, which is read as '
                f'{_NAMES[axis][0]}; add a column {_NAMES[axis]} to confirm or correct that'
            )
    return found, tuple(warnings)
