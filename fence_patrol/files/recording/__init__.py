"""Recordings: rosbag2 folders. They need the extra `record`, and no ROS."""
