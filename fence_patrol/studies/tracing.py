"""One run in full: every robot's path as arrays, and the run's plot."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from fence_patrol.core.arrays import Floats
from fence_patrol.model.fleet import Fleet
from fence_patrol.monitor.traces.history import History
from fence_patrol.rules.rule import Choice
from fence_patrol.simulation import Simulation, limits, set_up
from fence_patrol.studies.runs import RunSpec
from fence_patrol.views.finished_run import FinishedRun
from fence_patrol.views.plots.figure import Axes, Figure
from fence_patrol.views.plots.given_axes import size_or_axes
from fence_patrol.views.plots.run_plot import run_figure


class Trace:
    """A finished run, as `trace` returns it."""

    def __init__(self, simulation: Simulation, history: History) -> None:
        self.fleet = simulation.fleet  #: The `Fleet` that ran.
        self.summary = simulation.summary()  #: The run's `Summary`.
        self._run = FinishedRun(self.fleet, history, self.summary)
        (moves,) = history.moves()
        moves = moves[np.argsort(moves[:, 1], kind='stable')]
        cuts = np.searchsorted(moves[:, 1], np.arange(1, len(self.fleet.robots)))
        #: For each robot's name, an array with a row of (time, position, velocity) for each change
        #: of velocity, and one for the end. While a robot is off the fence, its position is NaN.
        self.paths = dict(zip(self.fleet.names, np.split(moves[:, [0, 2, 3]], cuts)))

    def positions(self, times: ArrayLike) -> Floats:
        """Where the robots are: a row for each time, and a column for each robot.

        A position is NaN outside the run, and while its robot is off the fence.
        """
        when, columns = np.asarray(times, float), []
        for path in self.paths.values():
            then, position, velocity = path[np.searchsorted(path[:, 0], when, 'right') - 1].T
            within = (when >= 0) & (when <= self.summary.duration)
            columns.append(np.where(within, position + velocity * (when - then), np.nan))
        found = np.stack(columns, axis=-1)
        return found % self.fleet.fence.length if self._run.history.mode.ring else found

    def figure(
        self,
        size: str | float | Sequence[float] | None = None,
        dpi: float | None = None,
        *,
        ax: Axes | Sequence[Axes] | None = None,
    ) -> Figure:
        """Draw the plot of `simulate`, and return the matplotlib figure.

        Args:
            size: A new figure's width and height in inches, its width alone, or a text such as
                `'18x10cm'`.
            dpi: A new figure's dots per inch.
            ax: Your own Axes to draw into, in place of a new figure. One Axes gets the space-time
                diagram of the whole run, in seconds; zoom in afterwards with `ax.set_xlim`. A list
                gets the panels in order, and None in it leaves one out. They are that diagram, the
                idleness, the charges if there are batteries, and a map if the fence is not
                straight. Only the map gets a title, and a colour bar.

        Raises:
            InputError: If `ax` is not Axes, has too many, or comes with `size` or `dpi`.
        """
        return run_figure(self._run, size_or_axes(size, dpi, ax))


def trace(
    fleet: Fleet,
    *,
    mode: str | None = None,
    duration: float | None = None,
    contacts: int | None = None,
    rule: Choice | None = None,
    dwell: float | None = None,
) -> Trace:
    """Run as `simulate` does, and keep every robot's path. Memory therefore grows with the run."""
    simulation = set_up(fleet, mode, rule, dwell, history := History(most_moves=math.inf))
    simulation.run(*limits(fleet, simulation.mode, duration, contacts))
    return Trace(simulation, history)


def trace_run(run: RunSpec) -> Trace:
    """The same for a run of a study."""
    simulation = run.begin(history=(history := History(most_moves=math.inf)))
    simulation.run(run.duration)
    return Trace(simulation, history)
