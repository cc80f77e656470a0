"""Patrolling a wall from a base's own lidar, with no world."""
