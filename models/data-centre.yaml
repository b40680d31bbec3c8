# The power of one rack in a data centre, fed on two sides.
# It shows sub-diagrams, a cold standby pair of generators, and one utility that is drawn twice.
# The figures are plausible, not measured.
name: Data centre power
time_unit: h
times: [1 month, 1 y]
blocks:
  Utility: {model: exponential, rate: 1.5 per year, mttr: 2}
  Utility again: {same_as: Utility}
  Generators:
    model: standby
    units: [{model: exponential, mean: 6000}, {model: exponential, mean: 6000}]
    switch: 0.98
    mttr: 24
  Switch A: {model: exponential, mean: 40 y, mttr: 6}
  Switch B: {model: exponential, mean: 40 y, mttr: 6}
  Side A: {diagram: side}
  Side B: {diagram: side}
edges:
  - source -> Utility, Generators, Utility again
  - Utility, Generators -> Switch A -> Side A -> sink
  - Generators, Utility again -> Switch B -> Side B -> sink
diagrams:
  side:
    blocks:
      UPS: {model: exponential, mean: 10 y, mttr: 8}
      Bypass: {model: exponential, mean: 25 y, mttr: 8}
      PDU: {model: exponential, mean: 50 y, mttr: 4}
    edges:
      - source -> UPS, Bypass -> PDU -> sink
