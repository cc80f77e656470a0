"""Plans for a fence with zones, in which each robot has a period of its own."""
