"""The build of a simulated base, in the testbed and in Gazebo alike."""

WHEEL_RADIUS = 0.033
AXLE = 0.8  # between the wheels, and between the casters, as a share of the base's size
RAYS, SCAN_PERIOD = 360, 0.2
RANGE_NOISE = 0.01  # metres, to be multiplied by `flaws`
