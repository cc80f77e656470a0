"""Numbers that are valid, but probably do not mean what they seem to."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.files.fences.lines import DEGREES, Line, SurveyError
from fence_patrol.model.fence import Point

_SMALLEST_SITE = 0.5  # metres; a smaller one is likely in degrees
_OPEN_SEA = 3.0  # degrees; there is no land this near to latitude 0, longitude 0
_WIDE = 0.2  # degrees, or 22 km
_LONG_STEP = 0.005  # degrees, or 550 m
_FAR = 100_000.0  # metres


def may_be_degrees(points: Sequence[Point]) -> bool:
    """Whether x and y would make a fence of a few centimetres, where degrees make a real one."""
    real = np.array([each for each in points if any(each)]).reshape(-1, 2)
    if len(real) < 2 or abs(real).max(axis=0).min() > 180 or not np.ptp(real, axis=0).any():
        return False
    width, height = np.ptp(real, axis=0)
    if len(real) < len(points):  # 0,0 is the map's origin, unless a logger had no fix.
        return bool(max(width, height) < _SMALLEST_SITE / 10 and abs(real).max() > _OPEN_SEA)
    across_the_date_line = (abs(abs(real[:, 0]) - 179.5) <= 0.5).all() and height < 1
    wrapped = 0 < _span(_steps(real)) < _SMALLEST_SITE / 10  # Some are off by 360.
    return bool(max(width, height) < _SMALLEST_SITE or across_the_date_line or wrapped)


def check_longitudes(line: Line) -> None:
    """Refuse longitudes that are off by 360 or more, unless they make a fence of a usual size."""
    if not (beyond := [x for x, _ in line.points if not -180 <= x <= 360]):
        return
    steps = _steps(np.array(without_lost_fixes(line).points))
    if _is_vast(steps) or not steps.any():
        other = 'add "units: m" if they are metres' if line.assumed else 'correct it'
        raise SurveyError(
            f'longitude {beyond[0]:.9g} is past 180, and the points span {_span(steps):.3g} '
            f'degrees; {other}, or add "units: degrees" if it is only off by a multiple of 360'
        )


def check_assumed_unit(line: Line) -> Line:
    """Refuse, or warn of, a line that makes more sense in the other kind of unit."""
    if line.unit != DEGREES:
        doubt = 'x and y were read as metres, but look like degrees; say which with the key units'
        return line.warning(doubt) if may_be_degrees(line.points) else line
    kept = np.array(without_lost_fixes(line).points)
    if not _is_vast(steps := _steps(kept)):
        return line
    span = _span(steps)
    warning = (
        f'the file gives no unit, and its points span {span:.3g}, which is very far in degrees; '
        'add "units: m" if they are metres, or "units: degrees" if they are not'
    )
    if (0, 0) in line.points or abs(kept).max() < _OPEN_SEA:
        raise SurveyError(warning)
    return line.warning(warning)


def without_lost_fixes(line: Line) -> Line:
    """Drop the points at 0,0 that a GPS logger writes while it has no fix.

    A 0,0 that is near to the other points is a real one. So is any in a map's own metres.
    """
    real = [each for each in line.points if any(each)]
    lost = len(line.points) - len(real)
    if not lost or (real and _includes_origin(real, line.unit == DEGREES)):
        return line
    if line.unit != DEGREES and not line.crs:
        warning = 'the point 0,0 is far from all the others; remove it if the logger had no fix'
        return line.warning(warning) if len(real) > 1 else line
    metres = '; if the numbers are metres, add "units: m"' * line.assumed
    if len(real) < 2:
        problem = 'a GPS logger writes 0,0 when it has no fix, and this line has fewer than two'
        raise SurveyError(f'{problem} other points{metres}')
    if line.polygon and real[0] != real[-1]:
        real.append(real[0])
    return replace(line, points=real).warning(
        f'dropped {lost:,} point{"s" * (lost > 1)} at 0,0, which a GPS logger writes when it has '
        f'no fix{metres}'
    )


def _steps(points: Floats) -> Floats:
    """The degrees from each point to the next, the short way round."""
    return np.asarray((np.diff(points, axis=0) + 180) % 360 - 180)


def _span(steps: Floats) -> float:
    return float(np.ptp(np.vstack([[0, 0], steps.cumsum(axis=0)]), axis=0).max())


def _is_vast(steps: Floats) -> bool:
    return _span(steps) >= _WIDE and bool(np.hypot(*steps.T).mean() >= _LONG_STEP)


def _includes_origin(others: Sequence[Point], degrees: bool) -> bool:
    table = np.array(others)
    if degrees:
        table[:, 0] = (table[:, 0] + 180) % 360 - 180
    nearest, span = np.hypot(*table.T).min(), np.ptp(table, axis=0).max()
    if not degrees:
        return bool(nearest < max(_FAR, 10 * span))
    return bool(nearest < _OPEN_SEA and (not span or nearest < max(_WIDE, 10 * span)))
