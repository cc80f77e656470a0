"""What the world and the monitor do against a wall clock, without ROS."""
