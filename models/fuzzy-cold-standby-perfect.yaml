# Two units in cold standby with a perfect switch, under a grade.
# The system is from the paper on the fuzzy reliability of cold standby, which gives no figures.
name: Standby, perfect switch
times: [600]
blocks:
  Pair:
    model: standby
    units: [{model: exponential, rate: 0.001}, {model: exponential, rate: 0.002}]
edges:
  - source -> Pair -> sink
grades:
  good: {model: fuzzy-ramp, zero: 0.5, one: 0.9}
