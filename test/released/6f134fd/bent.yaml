# An open fence with three corners. The robots bounce as on a straight one of its length.
fence:
  points: [[0, 0], [8, 0], [8, 5], [14, 5], [17, 9]]
robots:
  - {name: r1, patrol_speed: 1.0, walk_speed: 1.2}
  - {name: r2, patrol_speed: 0.7, walk_speed: 1.6}
  - {name: r3, patrol_speed: 0.5, walk_speed: 2.2}
