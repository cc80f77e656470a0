# The paper's Figure 2: the meetings alternate between 2/9 and 5/9 and never settle.
fence:
  length: 1
robots:
  - {name: r1, patrol_speed: 20/7, walk_speed: 5, patrol_direction: right, start: 0}
  - name: r2
    patrol_speed: 4
    walk_speed: 10
    patrol_direction: right
    start: 1
    start_state: walking
