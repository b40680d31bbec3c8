# Equal fuzzy blocks in two chains, which have the curve of one block.
# Huang, Tong and He, "Posbist Reliability Analysis of Typical Systems".
name: Posbist parallel-series
times: [140]
blocks:
  A: {model: fuzzy-gaussian, mode: 120, spread: 40}
  B: {model: fuzzy-gaussian, mode: 120, spread: 40}
  C: {model: fuzzy-gaussian, mode: 120, spread: 40}
  D: {model: fuzzy-gaussian, mode: 120, spread: 40}
edges:
  - source -> A -> B -> sink
  - source -> C -> D -> sink
