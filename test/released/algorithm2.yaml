# Algorithm 2: two robots patrol toward each other from the ends. Their meetings tend to 14/23.
fence:
  length: 1
robots:
  - {name: r1, patrol_speed: 1, walk_speed: 2, patrol_direction: right, start: 0}
  - {name: r2, patrol_speed: 1/2, walk_speed: 3, patrol_direction: left, start: 1}
