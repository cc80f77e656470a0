"""What every other part speaks of: the fence, the robots, their state and the results."""
