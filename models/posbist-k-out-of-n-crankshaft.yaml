# A crankshaft at 4000 Nm, whose fuzzy life rbd fit finds from five tests.
# Huang, Li and Liu, "Posbist Reliability Theory of k-out-of-n:G System".
name: Crankshaft
time_unit: million cycles
times: [0.45, 0.5]
blocks:
  Crankshaft: {model: fuzzy-triangular, low: 0.41652, mode: 0.48018, high: 0.52262}
edges:
  - source -> Crankshaft -> sink
