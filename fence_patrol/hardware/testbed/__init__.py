"""A simulated lab, with a real one's flaws."""
