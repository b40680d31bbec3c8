format: 1
time_unit: h
blocks:
  Valve: 0.9
  A: 0.8
  B: 0.7
  Pumps: {gate_from: Valve}
edges:
  - source -> Valve -> A, B -> Pumps -> sink
