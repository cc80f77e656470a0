"""Differential bases in MuJoCo: wheeled bodies with mass, friction and collisions."""

import math

import mujoco

from fence_patrol.model.fleet import Fleet
from fence_patrol.model.pose import Pose
from fence_patrol.model.robot import Hardware

TIME_STEP = 0.004
_WHEEL_RADIUS = 0.033
_TRACK = 0.8  # distance between the wheels, as a share of the base's size
_MISMATCH = 0.01  # one wheel runs this much too fast, so that an unsteered base leaves the line
_TURN_ACCELERATION = 8.0  # rad/s^2

_WORLD = """
<mujoco>
  <option timestep="{step}" integrator="implicitfast" cone="elliptic"/>
  <compiler angle="radian"/>
  <worldbody>
    <geom type="plane" size="0 0 1" contype="1" conaffinity="1"/>
    {bases}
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
_MOTOR = '<velocity joint="{joint}" kv="0.5" forcerange="-1 1"/>'


class Testbed:
    """The fleet's bases, by robot index, at their starts and facing right.

    Like a TurtleBot3, a base keeps its last command for ever. It speeds up and brakes at its
    `acceleration`, and refuses to back up unless it `reverses`.
    """

    def __init__(self, fleet: Fleet) -> None:
        self.bases = {i: robot.hardware for i, robot in enumerate(fleet.robots) if robot.hardware}
        self.collisions = 0
        self.touching: set[int] = set()
        starts = fleet.starts()
        self.starts = {i: fleet.fence.geometry.pose(starts[i]) for i in self.bases}
        bases = ''.join(_base_xml(i, base, self.starts[i]) for i, base in self.bases.items())
        joints = (f'{side}{index}' for index in self.bases for side in ('left', 'right'))
        motors = ''.join(_MOTOR.format(joint=joint) for joint in joints)
        xml = _WORLD.format(step=TIME_STEP, bases=bases, motors=motors)
        self._model = mujoco.MjModel.from_xml_string(xml)
        self._data = mujoco.MjData(self._model)
        self._shells = {self._model.geom(f'shell{index}').id: index for index in self.bases}
        self._wanted = dict.fromkeys(self.bases, (0.0, 0.0))
        self._ramped = dict(self._wanted)
        mujoco.mj_forward(self._model, self._data)

    @property
    def time(self) -> float:
        """Simulated seconds."""
        return float(self._data.time)

    def command(self, robot: int, forward: float, turning: float) -> None:
        """Take a `cmd_vel`."""
        if math.isfinite(forward + turning):
            self._wanted[robot] = (
                forward if self.bases[robot].reverses else max(forward, 0),
                turning,
            )

    def advance(self, until: float) -> None:
        """Step the physics up to this time."""
        while self.time + TIME_STEP / 2 < until:
            for slot, robot in enumerate(self.bases):
                self._data.ctrl[2 * slot : 2 * slot + 2] = self._wheel_speeds(robot)
            mujoco.mj_step(self._model, self._data)
            geoms = self._data.contact.geom.ravel().tolist()
            touching = {self._shells[geom] for geom in geoms if geom in self._shells}
            self.collisions += bool(touching - self.touching)
            self.touching = touching

    def pose(self, robot: int) -> Pose:
        """Where a base truly is, in the map frame."""
        body = self._data.body(f'base{robot}')
        return Pose(
            float(body.xpos[0]), float(body.xpos[1]), math.atan2(body.xmat[3], body.xmat[0])
        )

    def _wheel_speeds(self, robot: int) -> tuple[float, float]:
        base = self.bases[robot]
        limits = base.acceleration * TIME_STEP, _TURN_ACCELERATION * TIME_STEP
        forward, turning = (
            now + min(max(wanted - now, -limit), limit)
            for now, wanted, limit in zip(self._ramped[robot], self._wanted[robot], limits)
        )
        self._ramped[robot] = forward, turning
        rim = turning * _TRACK * base.size / 2
        return (forward - rim) / _WHEEL_RADIUS, (forward + rim) * (1 + _MISMATCH) / _WHEEL_RADIUS


def _base_xml(index: int, base: Hardware, start: Pose) -> str:
    return _BASE.format(
        i=index,
        radius=base.size / 2,
        axle=_TRACK * base.size / 2,
        wheel=_WHEEL_RADIUS,
        caster=0.0105 - _WHEEL_RADIUS,
        **start._asdict(),
    )
