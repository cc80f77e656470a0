"""Positions on a closed fence, where a whole lap changes nothing."""

from collections.abc import Sequence

from fence_patrol.model.state import Duty

_TOUCHING = 1e-7  # share of a lap by which rounding may put a robot behind its left neighbour


def nearest(position: float, to: float, length: float) -> float:
    """The same point of the ring, in the lap that is nearest to `to`."""
    return position + length * round((to - position) / length)


def unrolled(positions: Sequence[float], duties: Sequence[Duty], length: float) -> list[float]:
    """The same points, with laps added so that they rise from robot to robot."""
    result, before = list(positions), None
    for index, duty in enumerate(duties):
        if duty != Duty.REMOVED:
            while before is not None and result[index] < before - _TOUCHING * length:
                result[index] += length
            before = result[index]
    return result
