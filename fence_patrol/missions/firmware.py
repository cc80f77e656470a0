"""What differs between autopilots. The figures are from these files, and may vary by version.

- https://github.com/ArduPilot/ardupilot: Rover/mode_auto.cpp, AR_WPNav.cpp, AP_Mission.cpp and
  StorageManager.cpp. A board with 16 kB of storage holds 655 items, and one with 8 kB holds 308.
- https://github.com/PX4/PX4-Autopilot: mavlink_mission.cpp, the navigator's mission.cpp and
  mission_block.cpp, DifferentialAutoMode.cpp, DifferentialPosControl.cpp, AckermannAutoMode.cpp,
  the rovers' rc.*_defaults, and pull request 18827 for the limit of 500 items.
- https://github.com/mavlink/qgroundcontrol: MissionController.cc, MissionItem.cc, PlanManager.cc
  and its guide to the plan format. For PX4 it drops row 0, which is home, and renumbers the jump.

Both autopilots ignore a waypoint's own radius, and apply a speed from the waypoint before it.
"""

from dataclasses import dataclass

FOR_EVER = -1
MOST_ITEMS = 2**16 - 1  # that MAVLink can number


@dataclass(frozen=True)
class Firmware:
    """An autopilot's rover firmware, with its default parameters."""

    name: str
    title: str
    autopilot: int  # MAV_AUTOPILOT
    repeats: int  # the most that a jump takes
    max_items: int
    stores_home: bool  # as one of its items
    hold: int  # seconds at each end of a stretch
    waypoint_radius: float
    radius_parameter: str
    least_speed: float = 0.0  # It ignores a lower one.
    speed_parameter: str = ''  # that limits the speeds of a mission


# A hold makes it stop at the waypoint. It keeps whole seconds, so 1 is the shortest.
ARDUPILOT = Firmware(
    name='ardupilot',
    title='ArduPilot',
    autopilot=3,
    repeats=FOR_EVER,
    max_items=650,
    stores_home=True,
    hold=1,
    waypoint_radius=2.0,
    radius_parameter='WP_RADIUS',
    least_speed=0.05,
)
# A hold would not make it stop: a rover that steers like a car would drive on meanwhile.
# A differential one stops to turn anyway.
PX4 = Firmware(
    name='px4',
    title='PX4',
    autopilot=12,
    repeats=2**16 - 1,
    max_items=500,
    stores_home=False,
    hold=0,
    waypoint_radius=0.5,
    radius_parameter='NAV_ACC_RAD',
    speed_parameter='RO_SPEED_LIMIT',
)
FIRMWARES = {firmware.name: firmware for firmware in (ARDUPILOT, PX4)}
