"""Sum up the meter's gaps: the largest ages by place and time, and how much was overdue."""

import numpy as np

from fence_patrol.auditing.result import AgeGrid
from fence_patrol.core.arrays import Floats
from fence_patrol.core.visits import END, END_AGE, END_PLACE, START, START_AGE, START_PLACE
from fence_patrol.model.targets import Targets
from fence_patrol.monitor.gaps import FIRST, LAST, TIMES, expand, split

_ROWS, _COLUMNS = 200, 600  # of the grid, before zones and days add theirs
_TIE = 1e-9


class Ages:
    """`days` has the times at which the days begin and end. `worst` is a time, age and place."""

    def __init__(self, targets: Targets, days: Floats) -> None:
        self._targets, self._days = targets, days
        self._places, self._times = _edges(targets.edges, _ROWS), _edges(days, _COLUMNS)
        self._sections = targets.sections(self._places[:-1])
        shape = len(self._places) - 1, len(self._times) - 1
        # Of the gaps that close in each cell: the largest age, and the earliest opening.
        self._closing, self._opening = np.zeros(shape), np.full(shape, np.inf)
        self.overdue = np.zeros((len(targets.limits), len(days) - 1))  # metres times seconds
        self.worst = 0.0, 0.0, 0.0

    def add(self, gaps: Floats) -> None:
        """Take in closed gaps."""
        gaps, _ = split(gaps, self._times, TIMES)
        gaps, rows = split(gaps, self._places)
        columns = np.searchsorted(self._times[1:-1], (gaps[:, START] + gaps[:, END]) / 2)
        cells = rows * self._closing.shape[1] + columns
        ages = np.maximum(gaps[:, START_AGE], gaps[:, END_AGE])
        opened = np.minimum(gaps[:, START] - gaps[:, START_AGE], gaps[:, END] - gaps[:, END_AGE])
        np.maximum.at(self._closing.reshape(-1), cells, ages)
        np.minimum.at(self._opening.reshape(-1), cells, opened)
        ages[self._targets.exempt[self._sections][rows]] = 0.0
        if (most := ages.max(initial=0.0)) > self.worst[1] * (1 + _TIE):
            tied = gaps[ages >= most * (1 - _TIE)]
            ends = np.concatenate([tied[:, FIRST], tied[:, LAST]])
            time, _, place = min(ends[ends[:, 1] >= most * (1 - _TIE)].tolist())
            self.worst = time, float(most), place

    def add_overdue(self, late: Floats) -> None:
        """Take in gaps that are overdue all along, and that each lie in one section."""
        late, days = split(late, self._days, TIMES)
        sections = self._targets.sections((late[:, START_PLACE] + late[:, END_PLACE]) / 2)
        width = abs(late[:, END_PLACE] - late[:, START_PLACE])
        over = late[:, [START_AGE, END_AGE]] - self._targets.limits[sections, None]
        np.add.at(self.overdue, (sections, days), width * over.mean(axis=1))
        # What lies before a midnight moves to the day before.
        due = np.sort(late[:, [START, END]] - over, axis=1)
        first = np.minimum(np.searchsorted(self._days[1:-1], due[:, 0], 'right'), days)
        rows, days = expand(first, days)
        most, least = self._days[days + 1] - due[rows].T
        share = most / np.maximum(most - np.minimum(least, 0.0), 1e-300)
        before = width[rows] * share * (most + np.maximum(least, 0.0)) / 2
        np.add.at(self.overdue, (sections[rows], days), before)
        np.add.at(self.overdue, (sections[rows], days + 1), -before)

    def grid(self, start: float) -> AgeGrid:
        """The largest age in each cell, once all gaps are in. Its times count from `start`."""
        ages = self._closing.copy()
        still_open = np.minimum.accumulate(self._opening[:, :0:-1], axis=1)[:, ::-1]
        ages[:, :-1] = np.maximum(ages[:, :-1], self._times[1:-1] - still_open)
        return AgeGrid(
            self._places, self._times + start, ages, self._targets.limits[self._sections]
        )

    def by_day(self) -> Floats:
        """The largest age of each section on each day."""
        rows = np.searchsorted(self._places, self._targets.edges[:-1])
        ages = np.maximum.reduceat(self.grid(0.0).ages, rows)
        return np.maximum.reduceat(ages, np.searchsorted(self._times, self._days[:-1]), axis=1)


def _edges(fixed: Floats, count: int) -> Floats:
    """The fixed ones, and equal steps between them that make about so many in all."""
    steps = np.ceil(np.diff(fixed) * count / (fixed[-1] - fixed[0])).astype(np.intp)
    parts, step = expand(0 * steps, steps)
    return np.append(fixed[parts] + np.diff(fixed)[parts] * step / steps[parts], fixed[-1])
