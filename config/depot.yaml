# A fence of 2 km round a depot, guarded day and night by rovers on batteries.
# Try: fence-patrol simulate depot --duration 24h --plot day.html
fence: {file: depot.csv, closed: true}
target_idleness: 10min
mode: circling
robots:
  - name: rover
    count: 5
    spares: 3
    patrol_speed: 0.7
    walk_speed: 1.6
    body_length: 1.1
    turnaround: 4s
    endurance: 3h
    recharge: 100min
