"""Conversions between our own types and ROS messages."""
