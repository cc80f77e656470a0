<?xml version="1.0"?>
<package format="3">
  <name>fence_patrol</name>
  <version>0.1.0</version>
  <description>Optimal fence patrolling with two-speed robots, for ROS 2</description>
  <maintainer email="maintainers@fence-patrol.invalid">The fence_patrol developers</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>builtin_interfaces</exec_depend>
  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>geometry_msgs</exec_depend>
  <exec_depend>launch</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>nav_msgs</exec_depend>
  <exec_depend>python3-aiohttp</exec_depend>
  <exec_depend>python3-defusedxml</exec_depend>
  <exec_depend>python3-gpxpy</exec_depend>
  <exec_depend>python3-matplotlib</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-pil</exec_depend>
  <exec_depend>python3-pymap3d</exec_depend>
  <exec_depend>python3-rich</exec_depend>
  <exec_depend>python3-scipy</exec_depend>
  <exec_depend>python3-shapely</exec_depend>
  <exec_depend>python3-yaml</exec_depend>
  <exec_depend>rcl_interfaces</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>ros2launch</exec_depend>
  <exec_depend>rosgraph_msgs</exec_depend>
  <exec_depend>rviz2</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>
  <exec_depend>std_msgs</exec_depend>
  <exec_depend>std_srvs</exec_depend>
  <exec_depend>tf2_ros</exec_depend>
  <exec_depend>trajectory_msgs</exec_depend>
  <exec_depend>visualization_msgs</exec_depend>

  <!-- The extras fast, gis, mavlink, testbed and record. Most come from pip, so rosdep only installs them on request. -->
  <!-- Not every Ubuntu packages a numba that we can use. -->
  <!-- zstandard has no rosdep key, and comes with mcap. -->
  <exec_depend condition="$FENCE_PATROL_EXTRAS == 1">mcap-ros2-support</exec_depend>
  <exec_depend condition="$FENCE_PATROL_EXTRAS == 1">python3-mujoco-pip</exec_depend>
  <exec_depend condition="$FENCE_PATROL_EXTRAS == 1">python3-numba</exec_depend>
  <exec_depend condition="$FENCE_PATROL_EXTRAS == 1">python3-orjson</exec_depend>
  <exec_depend condition="$FENCE_PATROL_EXTRAS == 1">python3-pymavlink-pip</exec_depend>
  <exec_depend condition="$FENCE_PATROL_EXTRAS == 1">python3-pyproj</exec_depend>
  <exec_depend condition="$FENCE_PATROL_EXTRAS == 1">python3-rosbags-pip</exec_depend>
  <!-- On Humble and Iron this would be Fortress, which is too old and displaces Harmonic's bridge. -->
  <exec_depend condition="$FENCE_PATROL_EXTRAS == 1 and $ROS_DISTRO != humble and $ROS_DISTRO != iron">ros_gz</exec_depend>
  <!-- Also of the extra gis. Install it with pip, unless your rosdep has a rule for it. -->
  <exec_depend condition="$FENCE_PATROL_PYOGRIO == 1">python3-pyogrio</exec_depend>

  <test_depend>python3-pytest</test_depend>
  <test_depend>python3-pytest-xdist</test_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
