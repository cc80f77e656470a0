"""How robots that are under way reach a new plan, without ceasing to patrol.

The world tells the planner the passes of the last four periods, and each robot's *course*, its way
from the last turn to the next. The planner lays out a few ways, and `prediction.py` works out the
ages along each. The lowest peak wins, and within 2% of that the quickest recovery. If the first
way stays under 1.1 periods, no other is tried.

- On a partition, the first way is gradual. `moving_cuts.py` chooses how many steps the cuts take,
  100 at most, and `leg_planner.py` plans the legs. Last, the robots wait a little in each period
  until they are in phase. This takes time in proportion to the robots and the steps.
- On a ring, `formations.py` lets robots drop back at constant speeds. If they go to and fro, as
  after a stall, `regrouping.py` may first spread them out as on a partition.
- The other ways are *direct*: all go straight to their new places, at one of eight phases of a
  partition's period. That skips ground, and more each time that it is interrupted. So none is
  tried while the fleet is *unsettled*: another robot has left or come back within two periods, or
  will run down within two with no spare.

After a return, a low peak and a quick recovery conflict. The cuts beside the newcomer must move by
up to a whole stretch. Moving a robot's two cuts by a tenth of its stretch makes that round trip a
tenth longer, so a large fleet needs about ten periods. It can take longer, or peak higher:

- In delivery, neighbours meet at their cuts and hold each other up. So the steps are smaller, and
  a low peak goes before a quick recovery.
- A robot with a body stands in its neighbour's way until it has turned.
- In circling, a newcomer can change the best speed. If all slow down for it, every gap takes
  longer until the gaps are even. Meanwhile, those who cannot patrol at the old speed leave longer
  ones. The same holds when unlike robots go back to circling after a stall.
"""
