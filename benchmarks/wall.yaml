title: The wall that is timed against OpenSeesPy
units: N-mm
materials:
  concrete: {type: concrete, fc: 40}
  main: {type: steel, fy: 430}
  web: {type: steel, fy: 450}
wall:
  length: 1200
  height: 3600
  thickness: 100
  concrete: concrete
  boundary: {length: 180, vertical: {ratio: 0.03, steel: main}}
  vertical: {ratio: 0.003, steel: web}
  horizontal: {ratio: 0.003, steel: web}
  axial_load: 380e3
mesh: {size: 100}
analysis: {type: pushover, drift: 0.02, steps: 100, stop_at_load_ratio: 0}
