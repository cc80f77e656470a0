# Three TurtleBot3 Burgers at the same stock speeds, which share a wall on board with no tuning.
# Try: fence-patrol onboard identical_wall --rehearse --start --speed max --web
# Under the paper's rule they would never settle. Add --rule reverse to see that.
# The points are their track, 0.35 m from a wall on its left, round an inner corner.
fence:
  points: [[0, 0], [2.7, 0], [2.7, -1.8]]
rule: creep
robots:
  - name: tb1
    patrol_speed: 0.1
    walk_speed: 0.21
    start: 0.6
    body_length: 0.36
    turnaround: 0.6
    hardware:
      {cmd_vel: /tb1/cmd_vel, scan: /tb1/scan, scan_pose: [-0.032, 0, 0], size: 0.18, wall: 0.35}
  - name: tb2
    patrol_speed: 0.1
    walk_speed: 0.21
    start: 1.6
    body_length: 0.36
    turnaround: 0.6
    hardware:
      {cmd_vel: /tb2/cmd_vel, scan: /tb2/scan, scan_pose: [-0.032, 0, 0], size: 0.18, wall: 0.35}
  - name: tb3
    patrol_speed: 0.1
    walk_speed: 0.21
    start: 3.4
    body_length: 0.36
    turnaround: 0.6
    hardware:
      {cmd_vel: /tb3/cmd_vel, scan: /tb3/scan, scan_pose: [-0.032, 0, 0], size: 0.18, wall: 0.35}
