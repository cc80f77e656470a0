"""What every reader finds in a file, and the limits that all keep."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from fence_patrol.errors import InputError
from fence_patrol.files.values import shown
from fence_patrol.model.checks import LARGEST
from fence_patrol.model.fence import MAX_POINTS, Point

MAX_BYTES = 64 * 2**20
MAX_DEPTH = 64

NUMBER = re.compile(r'[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?')


class SurveyError(InputError):
    """Something wrong at a `place`, such as 'line 3', of a file that has yet to be named."""

    def __init__(self, place: str, message: str) -> None:
        super().__init__(message)
        self.place = place


@dataclass(frozen=True)
class Line:
    """A line or a polygon. Its points are x and y in metres, or else longitude and latitude."""

    name: str
    points: Sequence[Point]
    degrees: bool
    polygon: bool = False


def check_count(points: int) -> None:
    """Refuse a file with this many points."""
    if points > MAX_POINTS:
        raise SurveyError('', f'it has more points than the limit of {MAX_POINTS:,}')


def too_deep(place: str) -> SurveyError:
    """The error for a file that nests without end."""
    return SurveyError(place, f'the nesting is deeper than the limit of {MAX_DEPTH} levels')


def point(place: str, first: object, second: object, degrees: bool) -> Point:
    """Check x and y, or longitude and latitude, which are numbers or their text."""
    names = ('longitude', 'latitude') if degrees else ('x', 'y')
    x, y = _number(place, names[0], first), _number(place, names[1], second)
    if degrees and not (-180 <= x <= 360 and -90 <= y <= 90):
        swapped = abs(x) <= 90 and abs(y) <= 180
        cause = 'are they swapped?' if swapped else 'if they are metres, use a CSV file of x and y'
        raise SurveyError(place, f'longitude {x:g} and latitude {y:g} are not on Earth; {cause}')
    return x, y


def _number(place: str, name: str, value: object) -> float:
    if isinstance(value, str) and NUMBER.fullmatch(value.strip()):
        value = float(value)
    if isinstance(value, bool) or not isinstance(value, int | float) or value != value:
        raise SurveyError(place, f'{name} is {shown(str(value))}, which is not a decimal number')
    if abs(value) > LARGEST:
        raise SurveyError(place, f'{name} is past the limit of {LARGEST:g}')
    return float(value)
