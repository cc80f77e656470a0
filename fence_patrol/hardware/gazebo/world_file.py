"""A fleet's lab as a Gazebo world. It is SDF 1.9 of plain shapes, so nothing is downloaded."""

import math
from collections.abc import Callable
from itertools import pairwise
from xml.etree.ElementTree import Element, indent, tostring

from fence_patrol.hardware.gazebo.base_model import add_base, add_lidar
from fence_patrol.hardware.gazebo.bridge import WORLD
from fence_patrol.hardware.gazebo.sdf import Numbers, add, collision, plugin, visual
from fence_patrol.hardware.testbed.site import Site
from fence_patrol.model.fleet import Fleet

_STEP = 0.01  # seconds
_HEIGHT, _THICKNESS = 0.4, 0.01  # of walls
_TAPE, _MOST_TAPES = 0.03, 1000
_FLOOR, _WALL, _POST, _FENCE = (0.8, 0.8, 0.8), (0.55, 0.5, 0.45), (0.3, 0.3, 0.3), (0.1, 0.1, 0.1)


def world_sdf(
    fleet: Fleet, site: Site, colour: Callable[[int], Numbers], speed: float = 1.0
) -> str:
    """The world, to run at `speed` times real time. `colour` gives that of each robot."""
    root = Element('sdf', version='1.9')
    world = add(root, 'world', WORLD)
    # All that is in the world needs a name of its own. No robot's has a hyphen.
    physics = add(world, 'physics', 'the-physics', max_step_size=_STEP, real_time_factor=speed)
    physics.set('type', 'dart')
    for system in ('physics', 'user-commands', 'scene-broadcaster'):
        plugin(world, system)
    bases = {index: robot.hardware for index, robot in enumerate(fleet.robots) if robot.hardware}
    if any(base.scan for base in bases.values()):
        plugin(world, 'sensors', render_engine='ogre2')
    if any(base.bumper for base in bases.values()):
        plugin(world, 'contact')
    add(world, 'scene', ambient=(0.6, 0.6, 0.6, 1), shadows=False, grid=False)
    sun = add(world, 'light', 'the-sun', direction=(-0.3, 0.2, -1), diffuse=(0.7, 0.7, 0.7, 1))
    sun.set('type', 'directional')
    reach, starts = _add_site(world, fleet, site), fleet.starts()
    for index, base in bases.items():
        robot, start = fleet.robots[index], fleet.fence.route.start_pose(starts[index])
        body = add_base(world, robot, base, start, colour(index))
        if base.scan:
            add_lidar(body, robot, base, reach, fleet.rehearsal.flaws)
    indent(root)
    return f'<?xml version="1.0"?>\n{tostring(root, "unicode")}\n'


def _add_site(world: Element, fleet: Fleet, site: Site) -> float:
    """Add all that stands still, and return the room's diagonal."""
    corners = site.walls.reshape(-1, 2)
    low, high = corners.min(0), corners.max(0)
    (x, y), size = (low + high) / 2, (high - low).tolist()
    floor, middle = _fixture(world, 'the-floor'), (x, y, 0, 0, 0, 0)
    visual(floor, 'floor', middle, _FLOOR, 'plane', normal=(0, 0, 1), size=size)
    collision(floor, 'floor', middle, 'plane', normal=(0, 0, 1), size=size)
    fence, geometry = _fixture(world, 'the-fence'), fleet.fence.geometry
    for number, ends in enumerate(pairwise(geometry.xy(geometry.outline(_MOST_TAPES)).tolist())):
        pose, box = _between(*ends, _TAPE, 0.002)
        visual(fence, f'tape{number}', pose, _FENCE, 'box', size=box)
    things = _fixture(world, 'the-walls')
    for number, (first, second) in enumerate(site.walls.tolist()):
        pose, box = _between(first, second, _THICKNESS, _HEIGHT)
        visual(things, f'wall{number}', pose, _WALL, 'box', size=box)
        collision(things, f'wall{number}', pose, 'box', size=box)
    for number, (x, y, radius) in enumerate(site.discs.tolist()):
        pose = x, y, _HEIGHT / 2, 0, 0, 0
        visual(things, f'post{number}', pose, _POST, 'cylinder', radius=radius, length=_HEIGHT)
        collision(things, f'post{number}', pose, 'cylinder', radius=radius, length=_HEIGHT)
    return math.hypot(*size)


def _fixture(world: Element, name: str) -> Element:
    return add(add(world, 'model', name, static=True), 'link', 'link')


def _between(
    first: Numbers, second: Numbers, width: float, height: float
) -> tuple[Numbers, Numbers]:
    """The pose and the size of a box that stands on the floor between two points."""
    (x0, y0), (x1, y1) = first, second
    pose = (x0 + x1) / 2, (y0 + y1) / 2, height / 2, 0, 0, math.atan2(y1 - y0, x1 - x0)
    return pose, (math.dist(first, second) + _THICKNESS, width, height)
