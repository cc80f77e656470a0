"""What every reader finds in a file, and the limits that all keep."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from fence_patrol.errors import InputError
from fence_patrol.files.values import DECIMAL, shown
from fence_patrol.model.checks import LARGEST
from fence_patrol.model.fence import MAX_POINTS, Point

MAX_BYTES = 64 * 2**20
MAX_DEPTH = 64

DEGREES = 'degrees'
WEB_MERCATOR = 'EPSG:3857'
NUMBER = re.compile(DECIMAL)


class SurveyError(InputError):
    """Something wrong at a `place`, such as 'line 3', of a file that has yet to be named."""

    def __init__(self, message: str, place: str = '') -> None:
        super().__init__(message)
        self.place = place


class LimitError(SurveyError):
    """A file is past a limit. That refuses all of it, whichever line is asked for."""


@dataclass(frozen=True)
class Line:
    """A line, a polygon or a `spot`. Its points are x and y, or else longitude and latitude."""

    name: str
    points: Sequence[Point] = ()
    unit: str = DEGREES  # or a unit of length; empty if only `crs` knows it
    polygon: bool = False
    assumed: bool = False  # Neither the file nor the user has said what the unit is.
    scale: float | None = None  # metres in a unit that has no name here, such as a link
    crs: str = ''
    layer: str = ''
    identifier: int | None = None
    on_request: bool = False  # It is the fence only if `feature` names it.
    fault: SurveyError | None = None  # why it cannot be used
    warnings: tuple[str, ...] = ()
    spot: bool = False  # It is a single point, such as a gate, and so never the fence.

    def through(self, points: Iterable[Point]) -> 'Line':
        """This line with the points that a generator reads, or with the fault that it finds.

        A polygon gets its closing point, which many programs leave out.
        """
        try:
            found = list(points)
        except LimitError:
            raise
        except SurveyError as error:
            return replace(self, fault=error)
        if self.polygon and found[:1] != found[-1:]:
            found.append(found[0])
        return replace(self, points=found)

    def warning(self, text: str) -> 'Line':
        """This line with one more warning for whoever chooses it."""
        return replace(self, warnings=(*self.warnings, text))


def in_file(path: Path, error: InputError) -> str:
    """The text of an error, with its file and its place."""
    place = getattr(error, 'place', '')
    return f'{path}{", " * bool(place)}{place}: {error}'.replace(f'{path}: {path}', str(path))


def check_count(points: int) -> None:
    """Refuse a file with this many points."""
    if points > MAX_POINTS:
        raise LimitError(f'it has more points than the limit of {MAX_POINTS:,}')


def too_deep(place: str) -> SurveyError:
    """The error for a file that nests without end."""
    return LimitError(f'the nesting is deeper than the limit of {MAX_DEPTH} levels', place)


def point(place: str, first: object, second: object, degrees: bool, bare: bool = False) -> Point:
    """Check x and y, or longitude and latitude, which are numbers or their text.

    `bare` says that the file does not give their unit, so that the key `units` can. Any longitude
    is on Earth, since a web map adds 360 for each time that it was dragged round.
    """
    names = ('longitude', 'latitude') if degrees else ('x', 'y')
    x, y = number(place, names[0], first), number(place, names[1], second)
    if degrees and abs(y) > 90:
        causes = ['are they swapped?'] * (abs(x) <= 90)
        causes += ['if they are metres, add "units: m"'] * bare
        cause = ' Or '.join(causes) or 'the file calls them degrees, so export it again'
        raise SurveyError(f'longitude {x:g} and latitude {y:g} are not on Earth; {cause}', place)
    return x, y


def number(place: str, name: str, value: object) -> float:
    """Check one number, or its text."""
    if isinstance(value, str) and NUMBER.fullmatch(value.strip()):
        value = float(value)
    if isinstance(value, bool) or not isinstance(value, int | float) or value != value:
        raise SurveyError(f'{name} is {shown(str(value))}, which is not a decimal number', place)
    if abs(value) > LARGEST:
        raise SurveyError(f'{name} is past the limit of {LARGEST:g}', place)
    return float(value)
