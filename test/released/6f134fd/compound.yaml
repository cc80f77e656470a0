# A closed fence round a compound. `fence-patrol plan compound` says why these robots should circle.
fence:
  points: [[0, 0], [40, 0], [40, 12], [28, 12], [28, 21], [12, 21], [0, 12]]
  closed: true
robots:
  - {name: r1, patrol_speed: 1.0, walk_speed: 1.3}
  - {name: r2, patrol_speed: 0.9, walk_speed: 1.6}
  - {name: r3, patrol_speed: 0.85, walk_speed: 1.9}
  - {name: r4, patrol_speed: 0.8, walk_speed: 2.2}
