"""The check before a start, and the halt on a fault."""
