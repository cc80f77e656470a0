"""The files with which Gazebo simulates a fleet's bases: its world, and the topics to bridge."""
