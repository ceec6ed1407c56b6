title: The solid that is timed against CalculiX
units: N-mm
materials:
  concrete: {type: elastic, E: 25000, nu: 0.2}
model:
  grid: {size: [1000, 1000, 4000], divisions: [20, 20, 80]}
  parts:
    - {material: concrete}
  supports:
    - {at: {z: 0}, fix: [x, y, z]}
    - {at: {z: 4000}, move: {x: 1.0}}
outputs:
  top_force: {at: {z: 4000}, reaction: x}
analysis: {type: linear}
