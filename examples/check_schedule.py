"""Measure the exact idleness of any schedule, given as the times and places of its turns.

six-robots.csv is our reconstruction of the schedule of Kawamura and Kobayashi, "Fence Patrolling
by Mobile Agents with Distinct Speeds". Each robot has one speed, and patrols in both directions.
"""

from pathlib import Path

from fence_patrol import Fence, audit

schedule = Path(__file__).with_name('six-robots.csv')
length, speeds = 3.5, [1, 1, 1, 1, 7 / 3, 1 / 2]

both_ways = audit(Fence(length), [schedule])
one_way = audit(Fence(length), [schedule], direction='left')

print(f'The best partition:                  {2 * length / sum(speeds):.4f} s')
print(f'This schedule:                       {both_ways.worst_idleness:.4f} s')
print(f'The same, if only going left counts: {one_way.worst_idleness:.4f} s')
