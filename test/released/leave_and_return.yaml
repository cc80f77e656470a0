# r2 is lifted off the fence and put back. The others adapt both times, with no message or plan.
fence:
  length: 10
robots:
  - {name: r1, patrol_speed: 1.0, walk_speed: 1.2}
  - {name: r2, patrol_speed: 0.7, walk_speed: 1.6}
  - {name: r3, patrol_speed: 0.5, walk_speed: 2.2}
  - {name: r4, patrol_speed: 0.35, walk_speed: 3.0}
incidents:
  - {at: 140, remove: r2}
  - {at: 300, restore: r2}
