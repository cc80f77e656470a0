"""Cut a rehearsal's doors and alcoves into its wall."""

import cmath
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.errors import FleetError
from fence_patrol.hardware.onboard.openings import Points
from fence_patrol.model.fence import Fence
from fence_patrol.model.rehearsal import Door

_ROUNDING = 1e-6
_BENT = 0.97  # A gap whose edges are nearer than this share of its width spans a corner.


def segments(lines: Sequence[Points]) -> Floats:
    """The sides of these lines that have a length, as pairs of x and y."""
    pairs = np.array([pair for line in lines for pair in pairwise(line)]).reshape(-1, 2)
    pairs = pairs[abs(pairs[:, 1] - pairs[:, 0]) > _ROUNDING]
    return np.stack([pairs.real, pairs.imag], axis=2)


def cut_doorways(
    wall: Points, fence: Fence, distance: float, doors: Sequence[Door]
) -> tuple[Floats, Floats, Floats]:
    """What is left of a wall, with the doors' frames; their leaves; and the lines across them."""
    along = np.append(0.0, abs(np.diff(wall)).cumsum())
    masonry, leaves, doorways, done = [], [], [], 0.0
    for door in sorted(doors, key=lambda door: door.at):
        if door.at > fence.length:
            raise _misfit(door, f'is past the end of the fence, at {fence.length:g} m')
        x, y, yaw = fence.geometry.pose(door.at)
        middle = _along(wall, along, complex(x, y) + 1j * cmath.rect(distance, yaw))
        low, high = middle - door.width / 2, middle + door.width / 2
        left, right = _part(wall, along, low, high)[[0, -1]]
        if abs(right - left) < _BENT * door.width:
            raise _misfit(door, 'reaches past a corner or an end of the wall')
        if done and low < done - _ROUNDING:
            raise _misfit(door, 'overlaps the door before it')
        back = 1j * (right - left) / abs(right - left) * door.depth
        masonry += [_part(wall, along, done, low), [left, left + back], [right, right + back]]
        masonry += [[left + back, right + back]] * door.alcove
        if door.swing is not None:
            hinge, latch, turn = (left, right, 1) if door.hinge == 'left' else (right, left, -1)
            leaf = (latch - hinge) * cmath.exp(1j * turn * door.swing)
            hinge += back * (door.swing > 0)
            leaves.append([hinge, hinge + leaf])
        doorways += [[left, right]] * (not door.alcove)
        done = high
    masonry.append(_part(wall, along, done, along[-1]) if doors else wall)
    return segments(masonry), segments(leaves), segments(doorways)


def _misfit(door: Door, problem: str) -> FleetError:
    advice = 'change its at or its width in rehearsal.doors'
    return FleetError(f'the door at {door.at:g} m {problem}; {advice}', 'doors')


def _along(wall: Points, along: Floats, point: complex) -> float:
    """How far along the wall its nearest point to this one is."""
    steps, lengths = np.diff(wall), np.diff(along)
    shares = ((point - wall[:-1]) * steps.conjugate()).real / np.maximum(lengths**2, 1e-18)
    shares = np.clip(shares, 0, 1)
    side = abs(wall[:-1] + shares * steps - point).argmin()
    return float(along[side] + shares[side] * lengths[side])


def _part(wall: Points, along: Floats, low: float, high: float) -> Points:
    return np.interp([low, *along[(low < along) & (along < high)], high], along, wall)
