# Two bases on diff_drive_controller under motion capture, and a simulated robot between them.
# The fence runs along the map's y axis. On Humble and later the controller takes TwistStamped.
fence:
  length: 6
  origin: [1, -3]
  heading: 1.5708
robots:
  - name: alpha
    patrol_speed: 0.35
    walk_speed: 0.4
    start: 2
    body_length: 0.7
    turnaround: 0.5
    hardware:
      cmd_vel: /alpha/diff_drive_controller/cmd_vel
      pose: /vrpn_mocap/alpha/pose
      size: 0.3
  - {name: ghost, patrol_speed: 0.28, walk_speed: 0.45, start: 4, body_length: 0.3}
  - name: beta
    patrol_speed: 0.2
    walk_speed: 0.5
    start: 5.5
    body_length: 0.7
    turnaround: 0.5
    hardware:
      cmd_vel: /beta/diff_drive_controller/cmd_vel
      pose: /vrpn_mocap/beta/pose
      size: 0.3
