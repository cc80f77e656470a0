"""A plan as a picture: three periods of its schedule."""

from dataclasses import replace
from pathlib import Path

from fence_patrol.model.fleet import Fleet
from fence_patrol.monitor.history import History
from fence_patrol.planner.planning import Plan
from fence_patrol.planner.scheduling import places
from fence_patrol.simulation import Simulation
from fence_patrol.views.figure import legend_above, new_figure
from fence_patrol.views.space_time import draw_cuts, draw_paths, is_large, name_robots
from fence_patrol.views.text import listed


def draw_plan(fleet: Fleet, plan: Plan, path: Path) -> None:
    """Write the picture."""
    # The schedule alone: the robots begin at their places, and nothing befalls them.
    ideal = Simulation(_in_place(fleet, plan.mode), plan.mode, history := History())
    end = 3 * (plan.period or 1.0)
    ideal.run(end)
    ideal.summary()
    figure = new_figure(9, 4.5)
    panels = figure.subplots(1, 2 if is_large(fleet) else 1, squeeze=False)[0]
    for number, axes in enumerate(panels):
        draw_cuts(axes, fleet, history.rosters, end)
        around = fleet.fence.length / 2 if number else None
        draw_paths(axes, fleet, history.moves()[0], 0.0, end, around)
        name_robots(axes, fleet)
        axes.set(xlabel='time (s)', ylabel='position along the fence (m)')
    legend_above(panels[0])
    outcome = f'nobody patrols under {listed(plan.in_the_way)}'
    if plan.optimal_idleness:
        outcome = f'idleness {plan.optimal_idleness:.4g} s'
    figure.suptitle(f'The {plan.mode} schedule: {outcome}')
    figure.savefig(path)


def _in_place(fleet: Fleet, mode: str) -> Fleet:
    fleet = fleet.simulated().undisturbed()
    starts = places(fleet, mode)
    return replace(fleet, robots=[replace(r, start=x) for r, x in zip(fleet.robots, starts)])
