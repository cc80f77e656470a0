"""What else a survey file shows, such as a gate or a building, in the map of its fence."""

import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from fence_patrol.errors import InputError
from fence_patrol.files.fences import choosing, geodesy, kinds, placing
from fence_patrol.files.fences.lines import DEGREES, Line, SurveyError, in_file
from fence_patrol.model.fence import Feature, Point
from fence_patrol.model.shape.nearness import Shape


@dataclass(frozen=True)
class SurveyLandmarks:
    """Reads the file again when a feature is first asked for. `origin` is that of the map."""

    file: Path
    units: str | None
    origin: Point | None

    def at(self, place: Point) -> Shape:
        """The point at this latitude and longitude."""
        assert self.origin
        offset = geodesy.east_north_up(np.array(place[:1]), np.array(place[1:]), self.origin)
        if (chord := float(np.linalg.norm(offset))) <= geodesy.MAX_REACH:
            return Shape(offset[:, :2].round(6))
        # The plane would bring the far side of the Earth near, so keep only the distance.
        diameter = 2 * geodesy.EQUATOR_RADIUS
        return Shape(np.array([[diameter * math.asin(min(chord / diameter, 1.0)), 0.0]]))

    def named(self, feature: Feature) -> list[Shape]:
        """Every point, line and polygon that this names."""
        try:
            return [self._shape(line) for line in self._features.named(feature)]
        except InputError as error:
            raise InputError(in_file(self.file, error)) from None

    @cached_property
    def _features(self) -> choosing.Features:
        return choosing.Features(kinds.read_lines(self.file, self.units, spots=True), self.units)

    def _shape(self, line: Line) -> Shape:
        line = placing.standard(line, self.units)
        if (line.unit == DEGREES) != bool(self.origin):
            raise SurveyError('of it and the fence, one is on the globe and one in map metres')
        return Shape(placing.in_map([line], self.origin)[0], line.polygon)
