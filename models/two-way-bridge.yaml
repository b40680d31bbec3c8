# A bridge of links that carry both ways.
# A link that can fail is a block between its two ends, and {} is a junction.
name: Two-way bridge
blocks:
  A: 0.9
  B: 0.8
  C: 0.7
  D: 0.95
  E: 0.85
  north: {}
  south: {}
edges:
  - source <-> A <-> north <-> C <-> sink
  - source <-> B <-> south <-> D <-> sink
  - north <-> E <-> south
