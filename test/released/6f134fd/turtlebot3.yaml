# Three TurtleBot3 Burgers on odometry. Put each down at its start, on the line, facing right.
# On Humble their cmd_vel is a plain Twist: set stamped to false.
fence:
  length: 4
robots:
  - name: tb1
    patrol_speed: 0.14
    walk_speed: 0.17
    start: 1.3
    body_length: 0.3
    turnaround: 0.3
    hardware: {cmd_vel: /tb1/cmd_vel, stamped: true, odom: /tb1/odom, size: 0.18}
  - name: tb2
    patrol_speed: 0.12
    walk_speed: 0.19
    start: 2.6
    body_length: 0.3
    turnaround: 0.3
    hardware: {cmd_vel: /tb2/cmd_vel, stamped: true, odom: /tb2/odom, size: 0.18}
  - name: tb3
    patrol_speed: 0.10
    walk_speed: 0.21
    start: 3.8
    body_length: 0.3
    turnaround: 0.3
    hardware: {cmd_vel: /tb3/cmd_vel, stamped: true, odom: /tb3/odom, size: 0.18}
