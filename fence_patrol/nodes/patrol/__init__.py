"""The nodes of every patrol: the world, the robots, the planner and the monitor."""
