"""What is kept of a run in order to draw it."""
