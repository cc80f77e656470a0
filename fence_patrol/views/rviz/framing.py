"""The rectangle in which a view shows a fence."""

from dataclasses import dataclass

from fence_patrol.model.fence import Fence
from fence_patrol.model.shape.pose import Pose

_ASPECT = 2.2  # a fence that is deeper than this share of its width sets the scale by its depth


@dataclass(frozen=True)
class Framing:
    """`centre` faces the viewer's right: along a straight fence, or else east."""

    centre: Pose
    width: float
    depth: float

    @classmethod
    def of(cls, fence: Fence) -> 'Framing':
        """The framing that fits this fence."""
        if fence.is_straight:
            return cls(fence.geometry.pose(fence.length / 2), fence.length, 0.0)
        low, high = fence.geometry.bounds
        (x, y), (width, depth) = ((low + high) / 2).tolist(), (high - low).tolist()
        return cls(Pose(x, y, 0.0), max(width, _ASPECT * depth), depth)

    @property
    def unit(self) -> float:
        """The size of a small thing, such as a letter."""
        return self.width / 50
