"""Latitudes and longitudes that carry N, S, E or W instead of a sign."""

import re
from collections.abc import Sequence

from fence_patrol.files.fences import units
from fence_patrol.files.fences.lines import NUMBER, SurveyError
from fence_patrol.files.values import shown

AXES = ('longitude', 'latitude')

_SIGNS = {
    'longitude': {'e': 1, 'east': 1, 'w': -1, 'west': -1},
    'latitude': {'n': 1, 'north': 1, 's': -1, 'south': -1},
}
_NAMES = {'longitude': 'E/W', 'latitude': 'N/S'}
_BOTH = {'SW', 'SE', 'NW'}
_ROLE = '(hem[a-z]*|ref[a-z]*|dir[a-z]*|ind[a-z]*|h)'
_LABELS = {
    'longitude': re.compile(rf'.*(eastwest|lo?ng?(itude)?({_ROLE}|ew))|(gps)?(ew|we){_ROLE}?'),
    'latitude': re.compile(rf'.*(northsouth|lat(itude)?({_ROLE}|ns))|(gps)?(ns|sn){_ROLE}?'),
}
_LETTERED = re.compile(r'([a-z]*)\s*(.*[^a-z\s])\s*([a-z]*)')
_PART = r'(\d{1,2}(?:\.\d+)?)'
_SEXAGESIMAL = re.compile(
    rf'([+-]?)(\d{{1,3}}) ?[°º] ?{_PART} ?[\'\u2032\u2019]'
    rf'(?: ?{_PART} ?(?:["\u2033\u201d]|\'\')?)?'
)


def is_label(axis: str, label: str) -> bool:
    """Whether a column or a key of this name, such as N/S or lat_ref, holds the hemisphere."""
    return bool(_LABELS[axis].fullmatch(''.join(units.words(label[:80]))))


def sign_of(axis: str, word: str) -> int:
    """1 for north or east, -1 for south or west, and 0 if the word is neither on this axis."""
    return _SIGNS[axis].get(word.strip().lower(), 0)


def angle(place: str, axis: str, text: str, hemisphere: str = '') -> float | str:
    """The degrees in 33.4 S, S33.4 or 33°24'S. Text that is no angle is returned as it is.

    `hemisphere` is what another cell says. "-70.6 E" is a signed number of degrees east.
    """
    if not hemisphere and NUMBER.fullmatch(text):
        return float(text)
    found = _LETTERED.fullmatch(text.strip().lower()) if len(text) < 80 else None
    value = _degrees(found[2]) if found else None
    if found is None or value is None:
        return text
    letters = [word for word in (found[1], found[3], hemisphere.strip()) if word]
    if not all(any(sign_of(each, word) for each in AXES) for word in found.group(1, 3) if word):
        return text
    signs = {sign_of(axis, word) for word in letters}
    described = f'{axis} is {shown(f"{text} {hemisphere}".strip())}'
    if 0 in signs:
        allowed = 'N or S' if axis == 'latitude' else 'E or W'
        raise SurveyError(f'{described}, but its hemisphere can only be {allowed}', place)
    if len(signs) > 1 or (value < 0 and sign_of(axis, hemisphere) > 0):
        raise SurveyError(f'{described}, which names both hemispheres; keep one', place)
    return -abs(value) if -1 in signs else value


def find_columns(
    labels: Sequence[str], rows: Sequence[Sequence[str]], coordinates: Sequence[int]
) -> tuple[dict[str, int], tuple[str, ...]]:
    """The index of each axis's column of such letters, and warnings about others like it.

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


def _degrees(text: str) -> float | None:
    if NUMBER.fullmatch(decimal := text.rstrip('°º ')):
        return float(decimal)
    found = _SEXAGESIMAL.fullmatch(text)
    if not found or max(minutes := float(found[3]), seconds := float(found[4] or 0)) >= 60:
        return None
    return (int(found[2]) + minutes / 60 + seconds / 3600) * (-1 if found[1] == '-' else 1)
