# The classic bridge: the smallest system that is neither series nor parallel.
# E lets either of A and B feed either of C and D.
name: Bridge
blocks:
  A: 0.9
  B: 0.9
  C: 0.9
  D: 0.9
  E: 0.9
edges:
  - source -> A, B
  - A -> C
  - B -> D
  - A, B -> E -> C, D -> sink
