# Two fuzzy lifetimes in series, with a posbist reliability of 0.7788 at 140.
# Huang, Tong and He, "Posbist Reliability Analysis of Typical Systems".
name: Posbist series
times: [140]
blocks:
  X1: {model: fuzzy-gaussian, mode: 120, spread: 40}
  X2: {model: fuzzy-gaussian, mode: 130, spread: 50}
edges:
  - source -> X1 -> X2 -> sink
