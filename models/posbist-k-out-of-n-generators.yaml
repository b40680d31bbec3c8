# Two of three generators, with a posbist reliability of 0.9877 at 6 years.
# Huang, Li and Liu, "Posbist Reliability Theory of k-out-of-n:G System".
name: Generators
time_unit: y
times: [6]
blocks:
  G1: {model: fuzzy-gaussian, mode: 5, spread: 2}
  G2: {model: fuzzy-gaussian, mode: 5.8, spread: 1.8}
  G3: {model: fuzzy-gaussian, mode: 6.5, spread: 1.5}
  sink: {k: 2}
edges:
  - source -> G1, G2, G3 -> sink
