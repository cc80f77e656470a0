"""Search for lower speeds that settle fastest, within a budget of lost idleness.

Every candidate keeps the robot ahead at least as fast as the one behind, in both directions, so
no robot can catch up with another and the recurrence decides alone.
"""

import math
import warnings
from collections.abc import Iterator, Sequence

import numpy as np

from fence_patrol.analysis.order import leans_right
from fence_patrol.core.arrays import Floats
from fence_patrol.core.recurrence import matrices
from fence_patrol.model.robot import Robot

_LEAST_RATIO = 1.02  # of walk speed to patrol speed
_REFINE_UP_TO = 16  # robots
_RADIUS_UP_TO = 150
_BEAM = 6


class SpeedSearch:
    """Speeds are arrays of two rows, leftward and rightward, with a column for each robot."""

    def __init__(self, robots: Sequence[Robot], length: float, grid: float | None) -> None:
        # The search is not symmetric, so of a fleet and its mirror image it always takes the same.
        self._flip = -1 if leans_right(robots) else 1
        robots = robots[:: self._flip]
        self._top: Floats = np.array([robot.speeds for robot in robots]).T[:: self._flip]
        self._patrol_row = np.array([int(robot.direction == self._flip) for robot in robots])
        self._columns = np.arange(len(robots))
        self._ratio = np.minimum(self._top.max(axis=0) / self._top.min(axis=0), _LEAST_RATIO)
        self._turnarounds = np.array([robot.turnaround for robot in robots])
        self._free = length - sum(robot.body_length for robot in robots)
        self._grid = grid

    def least_cost(self) -> float:
        """The share of idleness that it takes just to rule out catch-ups."""
        return self._cost(self._rounded(self._top))

    def search(self, budget: float) -> Floats | None:
        """The best speeds found, or None if none within the budget are stable."""
        found = self._search(budget)
        return None if found is None else found[:: self._flip, :: self._flip]

    def _search(self, budget: float) -> Floats | None:
        smooth = [speeds for speeds in self._ramps(budget) if self._cost(speeds) <= budget]
        if smooth and len(self._columns) <= _REFINE_UP_TO:
            smooth += [self._refined(start, budget) for start in sorted(smooth, key=_radius)[:2]]
        found = [self._rounded(speeds) for speeds in (*smooth, self._top)]
        found = [speeds for speeds in found if self._cost(speeds) <= budget]
        if len(self._columns) > _RADIUS_UP_TO:
            return found[0] if found else None
        if self._grid and len(self._columns) <= _REFINE_UP_TO:
            found += self._grid_search(found, budget, self._grid)
        best = min(found, key=_radius, default=None)
        return best if best is not None and _radius(best) < 1 - 1e-9 else None

    def _cost(self, speeds: Floats) -> float:
        patrol, walk = (
            speeds[row, self._columns] for row in (self._patrol_row, 1 - self._patrol_row)
        )
        if not np.all((patrol > 1e-6) & (patrol < walk)):
            return math.inf
        return self._period(speeds) / self._period(self._top) - 1

    def _period(self, speeds: Floats) -> float:
        ranges = 1 / (1 / speeds).sum(axis=0)
        return float((self._free + 2 * ranges @ self._turnarounds) / ranges.sum())

    def _ordered(self, speeds: Floats) -> Floats:
        """Lower speeds as little as possible until nobody can catch up."""
        leftward = np.minimum.accumulate(speeds[0])
        return np.array([leftward, np.minimum.accumulate(speeds[1][::-1])[::-1]])

    def _allowed(self, speeds: Floats) -> Floats:
        speeds = self._ordered(np.minimum(speeds, self._top))
        patrol = self._patrol_row, self._columns
        highest = speeds[1 - self._patrol_row, self._columns] / self._ratio
        speeds[patrol] = np.minimum(speeds[patrol], highest)
        return self._ordered(speeds)

    def _rounded(self, speeds: Floats) -> Floats:
        """Down to the grid, or else to five digits where a speed was changed."""
        speeds = self._allowed(speeds)
        step = self._grid or 10 ** (np.floor(np.log10(np.maximum(speeds, 1e-9))) - 4)
        down = np.round(np.floor(speeds / step + 1e-9) * step, 12)
        kept = (speeds >= self._top * (1 - 1e-9)) & (not self._grid)
        return self._ordered(np.minimum(np.where(kept, self._top, down), self._top))

    def _ramps(self, budget: float) -> Iterator[Floats]:
        """Slow the leftward speeds right of a pivot and the rightward ones left of it."""
        base, last = 1 / self._allowed(self._top), len(self._columns) - 1
        pivots = np.linspace(0, last, 7) if last < _RADIUS_UP_TO else [last / 2]
        for share in (0.998, 0.8, 0.6, 0.3):
            for pivot in pivots:
                slope = np.maximum([self._columns - pivot, pivot - self._columns], 0.0)
                low, high = 0.0, float(base.max()) * 100
                for _ in range(50):
                    middle = (low + high) / 2
                    fits = self._cost(self._allowed(1 / (base + middle * slope))) <= share * budget
                    low, high = (middle, high) if fits else (low, middle)
                yield self._allowed(1 / (base + low * slope))

    def _refined(self, start: Floats, budget: float) -> Floats:
        """Minimise a bound on all eigenvalues, which unlike their largest is smooth."""
        from scipy.optimize import minimize

        def speeds(point: Floats) -> Floats:
            return point[:-1].reshape(2, -1) * self._top

        def slack(point: Floats) -> Floats:
            now = speeds(point)
            cost = self._period(now) / self._period(self._top) - 1
            order = np.diff(now) * [[-1], [1]] / self._top.max()
            return np.concatenate([point[-1] - _moduli(now), [0.998 * budget - cost], *order])

        with warnings.catch_warnings():
            warnings.simplefilter('ignore')  # It warns when it clips a step to the bounds.
            result = minimize(
                lambda point: point[-1],
                np.append(start / self._top, _radius(start)),
                method='SLSQP',
                bounds=[(0.01, 1.0)] * (start.size + 1),
                constraints={'type': 'ineq', 'fun': slack},
                options={'maxiter': 150, 'ftol': 1e-8},
            )
        return speeds(result.x)

    def _grid_search(self, starts: list[Floats], budget: float, grid: float) -> list[Floats]:
        """From the best starts and from the top speeds, keep lowering one speed by one step."""
        found: dict[bytes, Floats] = {}
        for beam in (sorted(starts, key=_radius)[:_BEAM], [self._rounded(self._top)]):
            for _ in range(3 * len(self._columns)):
                steps = grid * np.eye(self._top.size).reshape(-1, *self._top.shape)
                lower = (self._rounded(speeds - step) for speeds in beam for step in steps)
                new = {s.tobytes(): s for s in lower if self._cost(s) <= budget}
                beam = sorted(new.values(), key=self._gain_per_cost)[:_BEAM]
                found.update(new)
        return list(found.values())

    def _gain_per_cost(self, speeds: Floats) -> float:
        return (_radius(speeds) - 1) / max(self._cost(speeds), 1e-9)


def _moduli(speeds: Floats) -> Floats:
    return np.sort(np.abs(np.linalg.eigvals(np.linalg.solve(*matrices(*1 / speeds)))))


def _radius(speeds: Floats) -> float:
    return float(_moduli(speeds).max(initial=0.0))
