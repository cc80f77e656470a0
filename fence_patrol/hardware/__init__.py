"""Differential bases: tracking, steering, safety and a physics testbed, without ROS."""
