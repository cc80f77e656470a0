"""Fleets, the event-driven world, schedules and the idleness meter. No ROS, no plotting."""
