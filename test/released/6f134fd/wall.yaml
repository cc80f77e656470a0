# Three TurtleBot3 Burgers that patrol a wall on board. Try: fence-patrol onboard --rehearse --start
# The points are their track, 0.35 m from a wall on its left, round an inner and an outer corner.
# Only a rehearsal or a watch uses the points and the starts: the robots know neither.
fence:
  points: [[0, 0], [1.2, 0], [1.2, -1.15], [1.227, -1.284], [1.303, -1.397], [1.416, -1.473],
           [1.55, -1.5], [3, -1.5]]
robots:
  - name: tb1
    patrol_speed: 0.16
    walk_speed: 0.17
    start: 0.8
    body_length: 0.36
    turnaround: 0.6
    hardware:
      {cmd_vel: /tb1/cmd_vel, scan: /tb1/scan, scan_pose: [-0.032, 0, 0], size: 0.18, wall: 0.35}
  - name: tb2
    patrol_speed: 0.11
    walk_speed: 0.19
    start: 2.2
    body_length: 0.36
    turnaround: 0.6
    hardware:
      {cmd_vel: /tb2/cmd_vel, scan: /tb2/scan, scan_pose: [-0.032, 0, 0], size: 0.18, wall: 0.35}
  - name: tb3
    patrol_speed: 0.07
    walk_speed: 0.21
    start: 3.9
    body_length: 0.36
    turnaround: 0.6
    hardware:
      {cmd_vel: /tb3/cmd_vel, scan: /tb3/scan, scan_pose: [-0.032, 0, 0], size: 0.18, wall: 0.35}
