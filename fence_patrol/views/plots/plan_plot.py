"""A plan as a picture: three periods of its schedule."""

from dataclasses import replace

from fence_patrol.files.picture_size import PictureSize
from fence_patrol.model.checks import listed
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.summary import Summary
from fence_patrol.model.times import time_text
from fence_patrol.modes import MODES
from fence_patrol.monitor.traces.history import History
from fence_patrol.planner.planning import Plan
from fence_patrol.simulation import Simulation
from fence_patrol.views.plots.fence_map import draw_map, draw_stretches
from fence_patrol.views.plots.figure import Figure, legend_above, mark_times, sized_figure
from fence_patrol.views.plots.space_time import draw_cuts, draw_paths, is_large, name_robots
from fence_patrol.views.plots.zones import draw_zone_bands


def run_schedule(fleet: Fleet, plan: Plan, periods: float, history: History) -> Summary:
    """Run the schedule alone: the robots begin at their places, and there are no incidents."""
    mode, fleet = MODES[plan.mode], fleet.simulated().undisturbed()
    if plan.period and not mode.for_fleet(fleet).one_period:  # It is what bouncing aims for.
        fleet = replace(fleet, zones=())
    mode = mode.for_fleet(fleet)
    ideal = Simulation(mode.settled(fleet), mode, history)
    ideal.run(periods * (plan.period or plan.optimal_idleness or 1.0))
    return ideal.summary()


def plan_figure(fleet: Fleet, plan: Plan, size: PictureSize) -> Figure:
    """The picture."""
    with sized_figure(size, 9, 4.5 if fleet.fence.is_straight else 9) as figure:
        _draw(figure, fleet, plan)
    return figure


def _draw(figure: Figure, fleet: Fleet, plan: Plan) -> None:
    end = run_schedule(fleet, plan, 3, history := History()).duration
    mode = history.mode
    straight, columns = fleet.fence.is_straight, 2 if is_large(fleet) else 1
    grid = figure.add_gridspec(1 if straight else 2, columns)
    panels = [figure.add_subplot(grid[0, column]) for column in range(columns)]
    if not mode.stretches(fleet):
        draw_map(figure.add_subplot(grid[1, :]), fleet, history)
    elif not straight:
        draw_stretches(
            figure.add_subplot(grid[1, :]), fleet, [each.stretch for each in plan.robots]
        )
    for number, axes in enumerate(panels):
        draw_cuts(axes, fleet, history, 0.0, end)
        around = fleet.fence.length / 2 if number else None
        draw_paths(axes, fleet, mode, history.moves()[0], 0.0, end, around)
        draw_zone_bands(axes, fleet)
        name_robots(axes, fleet, history)
        axes.set_ylabel('position along the fence (m)')
        mark_times(axes.xaxis, 'time')
    legend_above(panels[0])
    outcome = f'nobody patrols under {listed(plan.in_the_way)}'
    if plan.optimal_idleness:
        outcome = f'idleness {time_text(plan.optimal_idleness, ".4g")}'
    if plan.zones and plan.target_ratio:
        outcome = f'target ratio {plan.target_ratio:.4f}'
    figure.suptitle(f'The {plan.mode} schedule: {outcome}')
