"""An analysis as a picture: the eigenvalues, and predicted against simulated error."""

import numpy as np

from fence_patrol.analysis.recurrence import Recurrence
from fence_patrol.analysis.settling import upright
from fence_patrol.analysis.trial import TRIAL_CONTACTS, Trial
from fence_patrol.analysis.verdict import RADIUS_UP_TO, Analysis
from fence_patrol.errors import InputError
from fence_patrol.files.picture_size import PictureSize
from fence_patrol.model.fleet import Fleet
from fence_patrol.views.palette import ACTIVITIES
from fence_patrol.views.plots.figure import Axes, Figure, legend_above, sized_figure

_BLUE = ACTIVITIES['patrolling']
_VERDICTS = {
    'converges': 'Settles',
    'does_not_converge': 'Does not settle',
    'jams': 'Jams',
    'unknown': 'Undecided',
}


def check_size(fleet: Fleet) -> None:
    """Refuse a fleet whose eigenvalues are not computed."""
    if len(fleet.robots) > RADIUS_UP_TO:
        raise InputError(f'the plot needs eigenvalues, which stop at {RADIUS_UP_TO} robots')


def analysis_figure(fleet: Fleet, analysis: Analysis, size: PictureSize) -> Figure:
    """The picture. A rule with memory has no eigenvalues, and no prediction."""
    verdict = f'{_VERDICTS[analysis.verdict]}, by {analysis.evidence}'
    with sized_figure(size, 10, 4.2) as figure:
        if analysis.oblivious:
            circle, errors = figure.subplots(1, 2, gridspec_kw={'width_ratios': (2, 3)})
            _draw_eigenvalues(circle, fleet)
            _draw_errors(errors, upright(fleet), analysis)
            figure.suptitle(f'{verdict}. Spectral radius {analysis.spectral_radius:.4f}')
        else:
            _draw_errors(figure.subplots(), fleet, analysis)
            figure.suptitle(f'{verdict}, under the rule {analysis.rule}')
    return figure


def _draw_eigenvalues(circle: Axes, fleet: Fleet) -> None:
    recurrence = Recurrence(fleet)
    roots, angles = np.array(recurrence.eigenvalues()), np.linspace(0, 2 * np.pi, 400)
    circle.plot(np.cos(angles), np.sin(angles), 'k-', linewidth=0.8, label='unit circle')
    circle.plot(roots.real, roots.imag, 'o', color=_BLUE, markersize=5, label='eigenvalues')
    circle.set(xlabel='real part', ylabel='imaginary part')
    circle.set_aspect('equal', 'datalim')
    circle.grid(linewidth=0.3)
    legend_above(circle)


def _draw_errors(axes: Axes, fleet: Fleet, analysis: Analysis) -> None:
    count = min(max(2 * (analysis.rounds or 30), 10), 3000)
    trial = Trial(fleet, TRIAL_CONTACTS)
    trial.run(count + 4 * len(fleet.robots), stop_when_settled=False)
    rounds = trial.rounds()[:count]
    axes.set(xlabel='round', ylabel='farthest meeting from its cut (m)', yscale='log')
    if not rounds:
        axes.text(0.5, 0.5, 'no round was completed', ha='center', transform=axes.transAxes)
        return
    floor, ceiling = 1e-15 * fleet.fence.length, 10 * fleet.fence.length
    simulated = np.maximum([max(map(abs, error)) for _, error in rounds], floor)
    predicted = simulated
    if analysis.oblivious:
        predicted = np.maximum(Recurrence(fleet).errors(rounds[0][1], count), floor)
        axes.plot(1 + np.arange(len(predicted)), predicted, 'k-', linewidth=1, label='predicted')
    axes.plot(1 + np.arange(len(simulated)), simulated, '.', color=_BLUE, label='simulated')
    if analysis.rounds:
        axes.axhline(analysis.within, color='grey', linestyle='--', label=f'{analysis.within:g} m')
    top = min(3 * max(predicted.max(), simulated.max(), analysis.within or 0.0), ceiling)
    axes.set_ylim(min(simulated.min() / 3, predicted.min() / 3, top / 100), top)
    axes.yaxis.set_major_formatter('{x:g}')
    legend_above(axes)
