# Two fuzzy lifetimes in cold standby, with a posbist reliability of 1 at 140.
# Huang, Tong and He, "Posbist Reliability Analysis of Typical Systems".
name: Posbist cold standby
times: [140]
blocks:
  Pair:
    model: standby
    units:
      - {model: fuzzy-gaussian, mode: 120, spread: 40}
      - {model: fuzzy-gaussian, mode: 130, spread: 50}
edges:
  - source -> Pair -> sink
