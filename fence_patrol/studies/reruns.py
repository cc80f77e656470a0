"""The columns from which a row of a sweep can be run again, and the way back."""

from collections.abc import Mapping

from fence_patrol.errors import InputError
from fence_patrol.files import values
from fence_patrol.files.rows import Row
from fence_patrol.model.fence import Fence
from fence_patrol.model.fleet import Disturbances, Fleet, rule_table
from fence_patrol.model.robot import Robot
from fence_patrol.rules.rule import Choice
from fence_patrol.studies.limits import check_size
from fence_patrol.studies.runs import RunSpec

_LISTS = 'patrol_speeds', 'walk_speeds', 'start_positions'
_NOISE = 'speed_noise', 'reaction_delay', 'contact_loss'


def fleet_columns(fleet: Fleet) -> Row:
    """What a row needs beside its settings. The lists go from left to right."""
    return {
        'length': fleet.fence.length,
        'patrol_speeds': [robot.patrol_speed for robot in fleet.robots],
        'walk_speeds': [robot.walk_speed for robot in fleet.robots],
        'start_positions': fleet.starts(),
        'disturbance_seed': fleet.disturbances.seed,
    }


def run_of(row: Mapping[str, str], rule: Choice | None) -> RunSpec:
    """The run behind a row of a CSV file, with its own rule or with this one."""
    for key in ('rule', 'periods', 'length', 'disturbance_seed', *_LISTS, *_NOISE):
        if not row.get(key):
            raise InputError(f'this row has no {key}; it must be from the CSV file of a sweep')
    if rule is None and row['rule'] not in rule_table(row['rule']):
        raise InputError(
            f'the rule of this row is {row["rule"]}, but a CSV file never runs code; '
            'name the rule with --rule FILE.py:Class'
        )
    lists = [[values.number(key, word) for word in row[key].split()] for key in _LISTS]
    if len(set(map(len, lists))) > 1:
        raise InputError(', '.join(_LISTS) + ' must each have one number for each robot')
    robots = [
        Robot(f'r{number}', patrol, walk, start=start)
        for number, (patrol, walk, start) in enumerate(zip(*lists), 1)
    ]
    text = row['disturbance_seed']  # A float could not hold every seed.
    seed = int(text) if text.isdecimal() else values.integer('disturbance_seed', text)
    noise = Disturbances(seed, *(values.number(key, row[key]) for key in _NOISE))
    fence = Fence(values.number('length', row['length']))
    fleet = Fleet(fence, robots, rule or row['rule'], disturbances=noise)
    periods = values.integer('periods', row['periods'], 1)
    check_size(1, len(robots), periods)
    return RunSpec(fleet, periods)
