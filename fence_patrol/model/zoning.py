"""Find the stretches of a fence that its zones hold."""

from collections.abc import Iterator, Sequence

import numpy as np

from fence_patrol.errors import FleetError, InputError
from fence_patrol.model.checks import distance_text
from fence_patrol.model.fence import Fence, Landmarks, Point, leftward, offset_reach
from fence_patrol.model.shape.geometry import Geometry
from fence_patrol.model.shape.nearness import Shape, distance_to, merged, stretches_near
from fence_patrol.model.targets import PlacedZone, Stretch
from fence_patrol.model.zone import Zone, about

MAX_ZONES = 5000
_ROUNDING = 1e-6  # share of the length. A distance this near to the fence's end means the end.


def place_zones(zones: Sequence[Zone], fence: Fence) -> list[PlacedZone]:
    """Each zone on this fence. An error has the index of the `zone` that is at fault."""
    if len(zones) > MAX_ZONES:
        raise FleetError(f'{len(zones):,} zones are past the limit of {MAX_ZONES:,}', 'zones')
    placed: dict[str, PlacedZone] = {}
    for index, zone in enumerate(zones):
        try:
            if zone.name in placed:
                raise FleetError('another zone has this name; give each its own', 'name')
            if zone not in fence.placed:
                fence.placed[zone] = _stretches(zone, fence)
        except InputError as error:
            key = getattr(error, 'key', 'feature')
            raise FleetError(about(zone.name, error), key, zone=index) from None
        placed[zone.name] = PlacedZone(zone.name, zone.target_idleness, fence.placed[zone])
    found = list(placed.values())
    free = merged(s for zone in found if not zone.target_idleness for s in zone.stretches)
    if free == [(0, fence.length)] and not any(zone.target_idleness for zone in found):
        problem = 'no part of the fence is left to patrol; give some part a target'
        raise FleetError(about(found[-1].name, problem), 'target_idleness', zone=len(found) - 1)
    return found


def _stretches(zone: Zone, fence: Fence) -> tuple[Stretch, ...]:
    if zone.radius is None:
        pairs = zone.stretches or [(zone.from_ or 0.0, zone.to or 0.0)]
        return tuple(merged(part for pair in pairs for part in _along(fence, *pair)))
    if zone.near:
        return _driven(fence, _near(fence, zone.near, zone.radius))
    if not (zone.feature and fence.landmarks):
        problem = 'feature names a part of the survey file, but the fence is not read from one'
        raise FleetError(f'{problem}; use from and to', 'feature')
    shapes = fence.landmarks.named(zone.feature)
    if found := stretches_near(_surveyed(fence), shapes, zone.radius):
        return _driven(fence, found)
    raise FleetError(f'{_missed(fence, shapes, zone.radius)}; raise radius', 'radius')


def _along(fence: Fence, first: float, last: float) -> Iterator[Stretch]:
    length = fence.length
    if abs(last / length - 1) <= _ROUNDING:
        last = length
    if 0 < first / length - 1 <= _ROUNDING:
        first = length
    for key, value in (('from', first), ('to', last)):
        if value > length:
            around = f'; to pass the first point, write to: {value - length:.7g}'
            hint = around * (fence.closed and key == 'to' and value - length < first)
            problem = f'{key} is {value:.7g}, beyond the end of the fence at {length:.7g} m'
            raise FleetError(problem + hint, key)
    if first > last and not fence.closed:
        problem = f'from is {first:.7g} and to is {last:.7g}, but the fence is not closed'
        raise FleetError(f'{problem}; swap them', 'from')
    if first == last or (first, last) == (length, 0):
        raise FleetError(f'from {first:.7g} to {last:.7g} has no length; move one of them', 'to')
    parts = [(first, last)] if first < last else [(0.0, last), (first, length)]
    return ((low, high) for low, high in parts if low < high)


def _near(fence: Fence, place: Point, radius: float) -> tuple[Stretch, ...]:
    if not (fence.on_earth and (landmarks := fence.landmarks)):
        raise FleetError(
            'near is a latitude and a longitude, but the fence is not on the Earth; read it from '
            'a survey file in degrees, or use from and to',
            'near',
        )
    if found := _within(fence, landmarks, place, radius):
        return found
    if abs(place[0]) > 90:
        problem, advice = f'latitude {place[0]:g} is not on Earth', 'write [latitude, longitude]'
    else:
        problem, advice = _missed(fence, [landmarks.at(place)], radius), 'move it or raise radius'
    if _within(fence, landmarks, place[::-1], radius):
        advice = f'latitude and longitude seem swapped, so write near: {list(place[::-1])}'
    raise FleetError(f'{problem}; {advice}', 'near')


def _within(
    fence: Fence, landmarks: Landmarks, place: Point, radius: float
) -> tuple[Stretch, ...]:
    on_earth = abs(place[0]) <= 90
    return stretches_near(_surveyed(fence), [landmarks.at(place)], radius) if on_earth else ()


def _missed(fence: Fence, shapes: Sequence[Shape], radius: float) -> str:
    away = distance_text(distance_to(_surveyed(fence), shapes))
    return f'it misses the fence, which is {away} away, while radius is {radius:g} m'


def _surveyed(fence: Fence) -> Geometry:
    """The fence itself, to which a radius is measured. With an offset, robots drive beside it."""
    return (fence.survey and fence.survey.line) or fence.geometry


def _driven(fence: Fence, stretches: tuple[Stretch, ...]) -> tuple[Stretch, ...]:
    """The stretches that robots drive beside these of the surveyed line."""
    if not (fence.survey and (line := fence.survey.line) and (offset := fence.survey.offset)):
        return stretches
    from shapely import geometry

    path, length = geometry.LineString(fence.geometry.points), fence.length
    # A step to the robots' side tells the two ways of a line that doubles back apart.
    step = leftward(line, offset) * 1e-3j

    def beside(distance: float) -> float:
        x, y, heading = line.pose(distance)
        point = complex(x, y) + step * np.exp(1j * heading)
        return round(float(path.project(geometry.Point(point.real, point.imag))), 6)

    pairs, found = list(stretches), list[Stretch]()
    if path.is_closed and len(pairs) > 1 and (pairs[0][0], pairs[-1][1]) == (0, line.length):
        pairs = [*pairs[1:-1], (pairs[-1][0], pairs[0][1])]
    for low, high in pairs:
        first, last = beside(low) if low else 0.0, beside(high) if high < line.length else length
        span = high - low + line.length * (high < low)
        if path.is_closed:
            last += length * round(span / line.length - (last - first) / length)
        places = line.xy((low + np.linspace(0.0, span, 100)) % line.length)
        away = path.distance(geometry.MultiPoint(places.tolist()))
        if last - first <= _ROUNDING * length or away > offset_reach(offset):
            problem = f'with offset {offset:g}, robots cut off all of it that is at {low:,.1f} m'
            advice = 'raise radius, or use from and to'
            raise FleetError(f'{problem} along the surveyed line; {advice}', 'radius')
        found += (0.0, min(last - length, length)), (first, min(last, length))
    return tuple(merged((low, high) for low, high in found if high - low > _ROUNDING * length))
