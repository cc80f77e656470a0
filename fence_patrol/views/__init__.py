"""What people look at: text, plots, the terminal and the RViz scene."""
