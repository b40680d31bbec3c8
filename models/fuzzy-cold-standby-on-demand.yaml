# Two units in cold standby with a switch that works on nine demands in ten.
# The system is from the paper on the fuzzy reliability of cold standby, which gives no figures.
name: Standby, switch on demand
times: [600]
blocks:
  Pair:
    model: standby
    units: [{model: exponential, rate: 0.001}, {model: exponential, rate: 0.002}]
    switch: 0.9
edges:
  - source -> Pair -> sink
grades:
  good: {model: fuzzy-ramp, zero: 0.5, one: 0.9}
