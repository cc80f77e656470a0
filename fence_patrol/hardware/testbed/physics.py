"""Differential bases in MuJoCo: wheeled bodies with mass, friction and collisions."""

import math

import mujoco

from fence_patrol.hardware.driving.steering import TURN_ACCELERATION, ramp
from fence_patrol.hardware.sensing.pose_stream import STALE
from fence_patrol.hardware.testbed.base_spec import AXLE, WHEEL_RADIUS
from fence_patrol.hardware.testbed.site import Site
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.hardware import Hardware
from fence_patrol.model.shape.pose import Pose

TIME_STEP = 0.004
_STEPS_A_COMMAND = 5
_MISMATCH = 0.01  # one wheel runs this much too fast, so that an unsteered base leaves the line
_AWAY = 300.0  # metres

_WORLD = """
<mujoco>
  <option timestep="{step}" integrator="implicitfast" cone="elliptic"/>
  <compiler angle="radian"/>
  <worldbody>
    <geom type="plane" size="0 0 1" contype="1" conaffinity="1"/>
    {bases}{things}
  </worldbody>
  <actuator>{motors}</actuator>
</mujoco>
"""
_BASE = """
<body name="base{i}" pos="{x} {y} {wheel}" euler="0 0 {yaw}">
  <freejoint/>
  <geom name="shell{i}" type="cylinder" size="{radius} 0.02" mass="2" contype="2" conaffinity="2"/>
  <geom type="sphere" size="0.01" pos="{axle} 0 {caster}" mass="0.01" condim="1" priority="1"/>
  <geom type="sphere" size="0.01" pos="-{axle} 0 {caster}" mass="0.01" condim="1" priority="1"/>
  <body pos="0 {axle} 0">
    <joint name="left{i}" axis="0 1 0" armature="0.001"/>
    <geom type="sphere" size="{wheel}" mass="0.05"/>
  </body>
  <body pos="0 -{axle} 0">
    <joint name="right{i}" axis="0 1 0" armature="0.001"/>
    <geom type="sphere" size="{wheel}" mass="0.05"/>
  </body>
</body>
"""
_THING = """
<geom type="{kind}" size="{size}" pos="{x} {y} 0.1" euler="0 0 {yaw}" contype="2" conaffinity="0"/>
"""
_MOTOR = '<velocity joint="{joint}" kv="0.5" forcerange="-1 1"/>'


class Testbed:
    """The fleet's bases, by robot index, at their starts and facing right.

    Like a TurtleBot3, a base keeps its last command for ever. It speeds up and brakes at its
    `acceleration`, and refuses to back up unless it `reverses`.
    """

    def __init__(self, fleet: Fleet, site: Site) -> None:
        self.site = site
        self.bases = {i: robot.hardware for i, robot in enumerate(fleet.robots) if robot.hardware}
        self.collisions = 0
        self.touching: set[int] = set()
        self.stalled: set[int] = set()
        self.lifted: set[int] = set()
        self.released: set[int] = set()  # to other software, and so free to leave the line
        self.docked: set[int] = set()
        starts = fleet.starts()
        self.starts = {i: fleet.fence.route.start_pose(starts[i]) for i in self.bases}
        bases = ''.join(_base_xml(i, base, self.starts[i]) for i, base in self.bases.items())
        joints = (f'{side}{index}' for index in self.bases for side in ('left', 'right'))
        motors = ''.join(_MOTOR.format(joint=joint) for joint in joints)
        xml = _WORLD.format(step=TIME_STEP, bases=bases, things=_site_xml(site), motors=motors)
        self._model = mujoco.MjModel.from_xml_string(xml)
        self._data = mujoco.MjData(self._model)
        self._shells = {self._model.geom(f'shell{index}').id: index for index in self.bases}
        self._wanted = dict.fromkeys(self.bases, (0.0, 0.0))
        self._ramped = dict(self._wanted)
        self._bodies = {index: self._data.body(f'base{index}') for index in self.bases}
        mujoco.mj_forward(self._model, self._data)

    @property
    def time(self) -> float:
        """Simulated seconds."""
        return float(self._data.time)

    def command(self, robot: int, forward: float, turning: float) -> None:
        """Take a `cmd_vel`."""
        if math.isfinite(forward + turning):
            forward = forward if self.bases[robot].reverses else max(forward, 0)
            self._wanted[robot] = forward, turning

    def lift(self, robot: int) -> None:
        """Carry a base far out of the room."""
        self.put(robot, self.starts[robot]._replace(x=self.starts[robot].x + _AWAY * (robot + 1)))
        self.lifted.add(robot)

    def put(self, robot: int, pose: Pose) -> None:
        """Put a base down here."""
        first = self._model.jnt_qposadr[self._model.body_jntadr[self._bodies[robot].id]]
        turn = math.cos(pose.yaw / 2), 0, 0, math.sin(pose.yaw / 2)
        self._data.qpos[first : first + 7] = pose.x, pose.y, WHEEL_RADIUS, *turn
        mujoco.mj_forward(self._model, self._data)
        self.lifted.discard(robot)

    def advance(self, until: float) -> None:
        """Step the physics up to this time."""
        while (steps := min(round((until - self.time) / TIME_STEP), _STEPS_A_COMMAND)) > 0:
            for slot, robot in enumerate(self.bases):
                self._data.ctrl[2 * slot : 2 * slot + 2] = self._wheel_speeds(robot, steps)
            mujoco.mj_step(self._model, self._data, steps)
            geoms = self._data.contact.geom.ravel().tolist()
            touching = {self._shells[geom] for geom in geoms if geom in self._shells}
            self.collisions += bool(touching - self.touching)
            self.touching = touching

    def catch_up(self, until: float) -> None:
        """Advance to the computer's time, also after the computer has held the testbed up.

        Drivers stop their bases once the poses are stale. Real bases would have heard that.
        """
        if until - self.time > STALE:
            self.advance(self.time + STALE)
            self._wanted = dict.fromkeys(self.bases, (0.0, 0.0))
        self.advance(until)

    def pose(self, robot: int) -> Pose:
        """Where a base truly is, in the map frame."""
        body = self._bodies[robot]
        x, y, _ = body.xpos.tolist()
        return Pose(x, y, math.atan2(body.xmat[3], body.xmat[0]))

    def velocity(self, robot: int) -> tuple[float, float]:
        """How a base truly moves, in the map frame."""
        first = self._model.body_dofadr[self._bodies[robot].id]
        return float(self._data.qvel[first]), float(self._data.qvel[first + 1])

    def _wheel_speeds(self, robot: int, steps: int) -> tuple[float, float]:
        base, seconds = self.bases[robot], steps * TIME_STEP
        limits = base.acceleration * seconds, TURN_ACCELERATION * seconds
        wanted = (0.0, 0.0) if robot in self.stalled else self._wanted[robot]
        forward, turning = map(ramp, self._ramped[robot], wanted, limits)
        self._ramped[robot] = forward, turning
        rim = turning * AXLE * base.size / 2
        return (forward - rim) / WHEEL_RADIUS, (forward + rim) * (1 + _MISMATCH) / WHEEL_RADIUS


def _site_xml(site: Site) -> str:
    things = [
        _THING.format(kind='cylinder', size=f'{radius} 0.2', x=x, y=y, yaw=0)
        for x, y, radius in site.discs.tolist()
    ]
    for (x0, y0), (x1, y1) in site.walls.tolist():
        size = f'{math.hypot(x1 - x0, y1 - y0) / 2 + 1e-4} 0.002 0.2'
        x, y, yaw = (x0 + x1) / 2, (y0 + y1) / 2, math.atan2(y1 - y0, x1 - x0)
        things.append(_THING.format(kind='box', size=size, x=x, y=y, yaw=yaw))
    return ''.join(things)


def _base_xml(index: int, base: Hardware, start: Pose) -> str:
    sizes = {'radius': base.size / 2, 'axle': AXLE * base.size / 2, 'wheel': WHEEL_RADIUS}
    return _BASE.format(i=index, caster=0.0105 - WHEEL_RADIUS, **sizes, **start._asdict())
