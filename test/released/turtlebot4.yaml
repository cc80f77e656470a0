# Two TurtleBot 4s on odometry. Their Create 3 base hardly reverses, so they turn on the spot.
# On Humble, and on a bare Create 3, cmd_vel is a plain Twist: set stamped to false.
fence:
  length: 6
robots:
  - name: tb1
    patrol_speed: 0.20
    walk_speed: 0.24
    start: 3
    body_length: 0.6
    turnaround: 2.6
    hardware:
      {cmd_vel: /tb1/cmd_vel, odom: /tb1/odom, reverses: false, size: 0.34, acceleration: 0.9}
  - name: tb2
    patrol_speed: 0.14
    walk_speed: 0.30
    start: 5.6
    body_length: 0.6
    turnaround: 2.6
    hardware:
      {cmd_vel: /tb2/cmd_vel, odom: /tb2/odom, reverses: false, size: 0.34, acceleration: 0.9}
