"""Recordings: rosbag2 folders in MCAP. They need the extra `record`, and no ROS."""
