"""Plans for a fence with zones, in which each robot has a period of its own.

So after a change, nobody has to get into phase. `handovers.py` has the gradual way to a new
partition, and `entries.py` the direct one. In choosing, each age counts against its own target.
"""
