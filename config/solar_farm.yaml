# A made-up solar farm. Its gate and substation matter most, and the bank of the river not at all.
# Try: fence-patrol plan solar_farm --plot plan.png
fence: {file: solar_farm.geojson, feature: Perimeter}
target_idleness: 15min
mode: centralized
zones:
  - {name: gate, from: 240, to: 260, target_idleness: 3min}
  - {name: substation, feature: Substation, radius: 15, target_idleness: 3min}
  - {name: river, from: 900, to: 1250, target_idleness: none}
robots:
  - name: rover
    count: 6
    spares: 4
    patrol_speed: 0.7
    walk_speed: 1.6
    body_length: 1.1
    turnaround: 4s
    endurance: 3h
    recharge: 100min
