"""The scene that RViz shows."""
