"""What docs/explanation/theory.md proves of two robots under creep."""

from itertools import pairwise

import pytest
from pytest import approx
from support.fleets import changed, contacts_of, make_fleet, optimum, random_fleet
from support.oracle import ExactRun

from fence_patrol import analyze, simulate

CHASE = make_fleet(
    [(1, 8), (2, 4)], 16, 'creep', start=[9.5, 12], start_state=['patrolling', 'walking']
)


@pytest.mark.parametrize('seed', range(20))
def test_once_two_robots_meet_from_their_ends_the_error_shrinks_by_the_proofs_factor(seed):
    fleet = random_fleet(seed, mixed=True, rule='creep', most=2)
    left, right = fleet.robots
    costs = [1 / robot.patrol_speed + 1 / robot.walk_speed for robot in fleet.robots]
    contacts, cut = contacts_of(fleet, contacts=60), optimum(fleet) / costs[0]
    pairs = [contact[1:3] for contact in contacts]
    both = max(pairs.index(('end', 'r1')), pairs.index(('r2', 'end')))
    meetings = [contact for contact in contacts[both:] if 'end' not in contact[1:3]]
    meetings = meetings[[contact.catch_up for contact in meetings].index(False) :]
    assert len(meetings) > 10 and not any(contact.catch_up for contact in meetings)
    for error, following in pairwise(contact.position - cut for contact in meetings):
        late = left.speed_towards(1) if error > 0 else right.speed_towards(-1)
        assert following == approx(error * (1 - sum(costs) / (max(costs) + 1 / late)), abs=1e-8)


def test_the_one_exception_is_a_chase_that_any_nudge_ends():
    exact = [c[3] for c in ExactRun(CHASE).run(80).contacts if 'end' not in c[1:3]]
    assert exact == [1, 10] * 20
    found = analyze(CHASE)
    assert (found.verdict, found.cycle, found.optimal_idleness) == (
        'does_not_converge',
        11.25,
        approx(7.2),
    )
    for nudge in (-1e-9, 1e-9):
        assert simulate(changed(CHASE, 0, start=9.5 + nudge)).ratio == approx(1)
