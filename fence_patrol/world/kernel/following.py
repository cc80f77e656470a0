"""Followers: when each is cued, and where its leg should have taken it.

A float's time gets coarser as it grows, so that a leg is cut a little short or is too brief to
happen at all. A follower at its top speed could never make that up, and the fence that it missed
would age for ever. So one that is within rounding of its knot is put on it.
"""

import math

from fence_patrol.acceleration.compiling import kernel
from fence_patrol.core.bouncing import position_at
from fence_patrol.core.directions import LEFT, RIGHT
from fence_patrol.core.visits import RESOLUTION
from fence_patrol.planner.schedule import Segment, keep_to, leg_at
from fence_patrol.world.kernel.bouncing import ARRIVED, JAMMED, PAUSED, TOUCHED
from fence_patrol.world.kernel.commands import HOLD, SET_POSITION, STEER, advance, command
from fence_patrol.world.kernel.event_queue import set_due
from fence_patrol.world.kernel.records import FollowState, WorldState
from fence_patrol.world.kernel.ring import robot_for, same_place

_DRIFT = 1e-10  # share of a leg by which a follower may miss its knot uncorrected
_ROUNDING = 2e-15  # share of the fence


@kernel
def follow_on(
    state: WorldState, plans: FollowState, until: float, contacts: int, moves: int
) -> int:
    """Answer each cue that is due before `until` as a follower would, and stop those who touch.

    Pause after this many contacts or moves, or when there is room for a robot to return.
    """
    common, last = state.common, state.common.contacts + contacts
    while plans.cues[1].time < until and common.contacts < last and common.move_rows < moves:
        cue = plans.cues[1].time
        outcome = advance(state, max(cue, common.now), slack(state, cue), contacts, False)
        if outcome == JAMMED:
            return JAMMED
        if outcome == TOUCHED and not overshot(state, plans):
            for party, side in ((state.bodies[common.gap].left, RIGHT), (common.gap, LEFT)):
                body = state.bodies[robot_for(state, party)]
                if not body.inert and body.heading * side >= 0:
                    command(state, HOLD, robot_for(state, party), 0.0)
        elif outcome == ARRIVED:
            if state.rooms[1].time <= common.now:
                break
            answer_cues(state, plans)
    return PAUSED


def slack(state: WorldState, time: float) -> float:
    """The seconds within which two events at about this time differ by rounding alone."""
    common = state.common
    return min(1e-10, RESOLUTION * common.length / common.top_speed) + 1e-14 * time


def next_cued(state: WorldState, plans: FollowState) -> int:
    """Take a body whose cue is due, or else return 0."""
    if plans.cues[1].time > state.common.now:
        return 0
    index = plans.cues[1].slot
    set_due(plans.cues, index, math.inf)
    return index


def leg_of(plans: FollowState, index: int, time: float) -> Segment:
    """A follower's leg at this time."""
    return leg_at(plans.followers[index], plans.times, plans.positions, time)


def expect(plans: FollowState, index: int, leg: Segment, latest: float) -> None:
    """Cue a follower at the end of this leg, or else at `latest`."""
    follower = plans.followers[index]
    follower.end, follower.origin, follower.target = leg[0], leg[1], leg[2]
    set_due(plans.cues, index, min(leg[0], latest))


def position_in(state: WorldState, index: int, leg: Segment) -> float:
    """Where a follower is. On a ring, that is counted in the lap that its leg is in."""
    end, origin, target, velocity = leg
    planned = target if target == origin else target - velocity * (end - state.common.now)
    return same_place(state, position_at(state.bodies[index], state.common.now), planned)


def overshot(state: WorldState, plans: FollowState) -> bool:
    """Stop those of the latest contact whom only rounding took past a knot: they hit nobody."""
    right = state.common.gap
    left, stopped = robot_for(state, state.bodies[right].left), 0
    for bit, index in ((1, left), (2, robot_for(state, right))):
        if not state.bodies[index].inert and _correct(state, plans, index):
            stopped += bit
    for bit, index in ((1, left), (2, robot_for(state, right))):
        if stopped & bit:
            command(state, HOLD, index, 0.0)
    return stopped > 0


def stop_at_knot(state: WorldState, plans: FollowState, index: int) -> None:
    """Hold a follower that is cued, after any leg that is too brief for the clock."""
    body, common = state.bodies[index], state.common
    _correct(state, plans, index)
    command(state, HOLD, index, 0.0)
    position = position_at(body, common.now)
    target = same_place(state, plans.followers[index].target, position)
    origin = same_place(state, leg_of(plans, index, common.now)[1], position)
    on_knot = abs(position - target) <= RESOLUTION * common.length
    if on_knot and abs(origin - target) > _ROUNDING * common.length:
        velocity = body.rightward if origin > target else -body.leftward
        for what, value in ((STEER, velocity), (SET_POSITION, origin), (HOLD, 0.0)):
            command(state, what, index, value)


def _correct(state: WorldState, plans: FollowState, index: int) -> bool:
    """Put a follower whose leg is ending on its knot. Return whether that moved it."""
    follower, common = plans.followers[index], state.common
    position, late = position_at(state.bodies[index], common.now), 2 * slack(state, common.now)
    target = same_place(state, follower.target, position)
    drift = abs(follower.target - follower.origin)
    rounding = RESOLUTION * common.length + late * common.top_speed
    if (
        follower.end - common.now <= late
        and 0 < _DRIFT * drift < abs(position - target) <= rounding
    ):
        command(state, SET_POSITION, index, target)
        return True
    return False


def answer_cues(state: WorldState, plans: FollowState) -> None:
    """All that are cued stop first, and then set off, as when they are asked over ROS."""
    count, now = 0, state.common.now
    while plans.cues[1].time <= now:
        index = next_cued(state, plans)
        stop_at_knot(state, plans, index)
        plans.followers[count].cued = index
        count += 1
    for turn in range(count):
        index = plans.followers[turn].cued
        body, leg = state.bodies[index], leg_of(plans, index, now)
        velocity = keep_to(leg, now, position_in(state, index, leg), body.leftward, body.rightward)
        command(state, STEER, index, velocity)
        expect(plans, index, leg, math.inf)
