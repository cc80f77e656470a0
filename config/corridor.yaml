# Two TurtleBot3 Burgers that patrol a corridor on board, and drive straight past its doors.
# Try: fence-patrol onboard corridor --rehearse --start --web
# Only a rehearsal builds the doors. The robots know nothing of them, and find each by lidar.
fence:
  points: [[0, 0], [4, 0], [4, -2]]
robots:
  - name: tb1
    patrol_speed: 0.16
    walk_speed: 0.17
    start: 1.1
    body_length: 0.36
    turnaround: 0.6
    hardware:
      {cmd_vel: /tb1/cmd_vel, scan: /tb1/scan, scan_pose: [-0.032, 0, 0], size: 0.18, wall: 0.35}
  - name: tb2
    patrol_speed: 0.09
    walk_speed: 0.21
    start: 4.9
    body_length: 0.36
    turnaround: 0.6
    hardware:
      {cmd_vel: /tb2/cmd_vel, scan: /tb2/scan, scan_pose: [-0.032, 0, 0], size: 0.18, wall: 0.35}
rehearsal:
  doors:
    - {at: 1.1, width: 0.9, swing: 1.57}                 # wide open
    - {at: 3.4, width: 0.8, swing: 0.7, hinge: right}    # half open, where the robots meet
    - {at: 5.0, width: 1.0, depth: 0.4, alcove: true}
