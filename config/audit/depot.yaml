# The site of `fence-patrol audit --example`. Its logs are simulated: two rovers circle the depot
# for a night's first hours, and a guard with a phone minds the gate.
fence: {file: ../depot.csv, closed: true}
target_idleness: 20min
zones:
  - {name: gate, from: 230, to: 270, target_idleness: 5min}
  - {name: pump house, near: [51.51549, 6.07002], radius: 30, target_idleness: 15min}
  - {name: canal, from: 1300, to: 1500, target_idleness: none}
