"""Moves the robots as they command and finds their contacts, alone or against a clock.

The world has no time step. `kernel/event_queue.py` holds the time at which each gap closes, and a
contact changes three of those times. The world knows only distances along the fence:
`model/shape/geometry.py` turns them into places in the map.
"""
