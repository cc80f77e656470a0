# Four identical robots never settle by the paper's rule. `--rule creep` mends that, and so does
# `fence-patrol tune identical`.
fence:
  length: 4
robots:
  - {name: r1, patrol_speed: 0.1, walk_speed: 0.22, start: 0.4}
  - {name: r2, patrol_speed: 0.1, walk_speed: 0.22, start: 1.1}
  - {name: r3, patrol_speed: 0.1, walk_speed: 0.22, start: 2.9}
  - {name: r4, patrol_speed: 0.1, walk_speed: 0.22, start: 3.5}
