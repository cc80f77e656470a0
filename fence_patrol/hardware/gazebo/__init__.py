"""The files with which Gazebo plays a fleet's bases: its world, and the topics to bridge."""
