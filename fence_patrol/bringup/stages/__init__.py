"""Where the robots of a live run are. A new stage is a subclass of `Stage`, and an entry here."""

from collections.abc import Callable
from dataclasses import replace

from fence_patrol.bringup.stages.gazebo import InGazebo, OnBoardInGazebo
from fence_patrol.bringup.stages.lab import Lab
from fence_patrol.bringup.stages.on_board import OnBoard, Watched
from fence_patrol.bringup.stages.rehearsal import Rehearsed, RehearsedOnBoard
from fence_patrol.bringup.stages.stage import Stage as Stage
from fence_patrol.errors import InputError
from fence_patrol.model.checks import suggestion
from fence_patrol.model.fleet import Fleet
from fence_patrol.options import Options
from fence_patrol.rules import rule_spec

# The first whose condition holds is chosen.
STAGES: dict[type[Stage], Callable[[Fleet, Options], object]] = {
    OnBoardInGazebo: lambda _, given: given.gazebo and (given.watch or given.robot),
    InGazebo: lambda _, given: given.gazebo,
    RehearsedOnBoard: lambda _, given: given.rehearse and (given.watch or given.robot),
    Rehearsed: lambda _, given: given.rehearse,
    OnBoard: lambda _, given: given.robot,
    Watched: lambda _, given: given.watch,
    Lab: lambda fleet, _: fleet.has_hardware,
}


def stage_of(fleet: Fleet, options: Options) -> Stage:
    """The stage that these options choose, if they fit it and the fleet."""
    kind = next((kind for kind, chosen in STAGES.items() if chosen(fleet, options)), Stage)
    fleet = options.ruled(fleet)
    options = replace(options, rule=options.rule and rule_spec(fleet.rule))
    stage = kind(kind.wired(fleet), options)
    stage.check()
    return stage


def has_wall(fleet: Fleet) -> bool:
    """Whether the fleet is set up to patrol a wall on board."""
    return all(robot.hardware and robot.hardware.wall for robot in fleet.robots)


def stage_to_launch(fleet: Fleet, options: Options, on_board: bool) -> Stage:
    """The same for a whole run. A rehearsal is on board also if some base has no pose."""
    if options.robot and (options.rehearse or options.gazebo or options.watch):
        raise InputError('rehearse, gazebo and watch are for the whole fleet; leave out robot')
    if fleet.mode and (on_board or options.watch):  # Robots on board can only bounce.
        options = replace(options, mode_is_set=True)
    options = options.for_fleet(fleet)
    blind = any(r.hardware and not (r.hardware.odom or r.hardware.pose) for r in fleet.robots)
    walled = not options.mode.scheduled and has_wall(fleet)
    if (options.rehearse and (on_board or blind)) or (options.gazebo and (walled or blind)):
        options = replace(options, watch=True)
    elif on_board and not options.robot:
        known = suggestion('', fleet.names)
        raise InputError(f'give --robot NAME (robot:=NAME), or --rehearse them all; {known}')
    return stage_of(fleet, options)
