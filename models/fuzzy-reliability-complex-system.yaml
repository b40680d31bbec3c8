# Five elements with the path sets 12, 23, 34 and 45, under a grade.
# The structure is from Li, "Fuzzy Reliability of Complex System", which gives no figures.
name: Complex system
blocks:
  B1: 0.9
  B2: 0.8
  B3: 0.7
  B4: 0.95
  B5: 0.85
edges:
  - source -> B1, B3, B5
  - B1, B3 -> B2 -> sink
  - B3, B5 -> B4 -> sink
grades:
  very reliable: {model: fuzzy-ramp, zero: 0.9, one: 1}
