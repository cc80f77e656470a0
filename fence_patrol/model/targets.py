"""The target idleness of each point of a fence."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from fence_patrol.core.arrays import Floats, Indices, Mask
from fence_patrol.model.checks import finite

Stretch = tuple[float, float]  # from and to, in metres along the fence
Target = TypeVar('Target', float, Floats)


class PlacedZone(NamedTuple):
    """A zone as the stretches that it holds. Without a target, they need no patrol."""

    name: str
    target_idleness: float | None
    stretches: tuple[Stretch, ...]

    @property
    def middle(self) -> float:
        """That of its longest stretch, where its name goes."""
        return sum(max(self.stretches, key=lambda ends: ends[1] - ends[0])) / 2


class Targets:
    """The fence, cut at the `edges` of its zones into sections.

    For each section, `limits` has the least target of the zones that hold it, or else the
    `default`. That is infinite where there is none. `names` has the zone that sets it, or ''.
    `holds` has a row for each zone, which marks its sections, and `spans` has the same as slices.
    Those that a zone frees from patrol are `exempt`.
    """

    def __init__(
        self, length: float, default: float | None = None, zones: Sequence[PlacedZone] = ()
    ) -> None:
        self.default, self.zones = default, tuple(zones)
        ends = [end for zone in zones for stretch in zone.stretches for end in stretch]
        self.edges: Floats = np.unique([0.0, length, *ends])
        count = len(self.edges) - 1
        at = {edge: index for index, edge in enumerate(self.edges.tolist())}
        self.spans = [[slice(at[low], at[high]) for low, high in z.stretches] for z in zones]
        self.holds: Mask = np.zeros((len(zones), count), bool)
        self.limits: Floats = np.full(count, default or math.inf, float)
        names = np.full(count, '', object)
        own = [zone.target_idleness or math.inf for zone in zones]
        for index in sorted(range(len(zones)), key=own.__getitem__)[::-1]:  # the strictest last
            for held in self.spans[index]:
                self.holds[index, held] = True
                self.limits[held], names[held] = own[index], zones[index].name
        self.names: list[str] = names.tolist()
        self.exempt: Mask = (names != '') & np.isinf(self.limits)

    def __bool__(self) -> bool:
        """Whether any point has a target."""
        return bool(np.isfinite(self.limits).any())

    @cached_property
    def weights(self) -> Floats:
        """What a plan holds each section to: its limit, or with no target at all, one for all."""
        return self.limits if self else np.where(self.exempt, math.inf, 1.0)

    @cached_property
    def vary(self) -> bool:
        """Whether some ground needs more patrol than other ground."""
        return bool(self.weights.min() < self.weights.max())

    def sections(self, positions: Floats) -> Indices:
        """The section of each position."""
        return np.searchsorted(self.edges[1:-1], positions, 'right')

    def zone_maxima(self, values: Floats) -> list[float]:
        """For each zone, the largest of these values of the sections."""
        each = values.tolist()
        return [max(max(each[span]) for span in spans) for spans in self.spans]

    @property
    def strictest(self) -> float | None:
        """The least target of any point."""
        return finite(float(self.limits.min()))

    @property
    def longest(self) -> float:
        """The largest target of any point, or 0 if none has one."""
        return float(self.limits[np.isfinite(self.limits)].max(initial=0.0))

    @property
    def strictest_zone(self) -> str:
        """The zone that sets it, or ''."""
        return self.names[int(self.limits.argmin())] if self else ''

    def cells(self, count: int) -> Floats:
        """The edges of `count` even cells, which are cut at the zones unless those are more."""
        even = np.linspace(0.0, self.edges[-1], count + 1)
        return np.union1d(even, self.edges) if len(self.limits) <= count else even


def allowed(target: Target) -> Target:
    """The largest age that is within a target, but for rounding."""
    return target * (1 + 1e-9) + 1e-8


def exceeds(age: float, target: float) -> bool:
    """Whether an age is above the target by more than rounding."""
    return age > allowed(target)


def middles(edges: Floats) -> Floats:
    """The point half way between each two."""
    return np.asarray((edges[:-1] + edges[1:]) / 2)
