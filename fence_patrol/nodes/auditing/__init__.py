"""The node of a live audit."""
