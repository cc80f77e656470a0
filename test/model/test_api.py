"""The public functions and classes name what is wrong with their arguments."""

from dataclasses import replace

import pytest

import fence_patrol as fp

FLEET = fp.load_fleet('default')
ROBOT, FENCE = FLEET.robots[0], FLEET.fence


@pytest.mark.parametrize(
    ('function', 'more'),
    [
        *((each, ()) for each in (fp.simulate, fp.plan, fp.analyze, fp.tune, fp.Recurrence)),
        (fp.longest_fence, (1,)),
        (fp.save_fleet, ('unwritten.yaml',)),
    ],
)
def test_a_name_in_place_of_a_fleet_points_to_load_fleet(function, more):
    with pytest.raises(fp.InputError, match=r'fleet is of type str.*load_fleet'):
        function('default', *more)


@pytest.mark.parametrize(
    ('call', 'cause'),
    [
        (lambda: fp.Fleet(10, [ROBOT]), 'fence is of type int'),
        (lambda: fp.Fleet(FENCE, ROBOT), 'robots is of type Robot'),
        (lambda: fp.Fleet(FENCE, [(1, 2)]), 'an entry of robots is of type tuple'),
        (lambda: replace(FLEET, incidents=[(1, 'stall', 'r1')]), 'an entry of incidents'),
        (lambda: replace(FLEET, disturbances={'seed': 1}), 'disturbances is of type dict'),
        (lambda: fp.Fence(1, 2), 'origin is of type int'),
        (lambda: fp.Robot(1, 2, 3), 'name is of type int'),
        (lambda: fp.Robot('a', '1', 2), 'not a number'),
        (lambda: fp.Robot('a', 1, 2, ['left']), 'patrol_direction is'),
        (lambda: fp.Robot('a', 1, 2, hardware={}), 'hardware is of type dict'),
        (lambda: fp.Hardware(None, pose='p'), 'cmd_vel is of type NoneType'),
        (lambda: fp.Hardware('v', 'false', pose='p'), 'stamped is of type str'),
        (lambda: fp.Incident(1, 'stall', ROBOT), "the robot's name"),
        (lambda: fp.load_fleet(FLEET), 'fleet is of type Fleet'),
        (lambda: fp.save_fleet(FLEET, None), 'path is of type NoneType'),
        (lambda: fp.simulate(FLEET, on_contact=[]), 'must be a function'),
    ],
)
def test_a_value_of_the_wrong_type_is_named(call, cause):
    with pytest.raises(fp.InputError, match=cause):
        call()


def test_robots_may_come_from_a_generator():
    assert fp.Fleet(FENCE, (robot for robot in FLEET.robots)) == FLEET
