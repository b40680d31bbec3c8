# Two units in cold standby with a switch whose failure shows at the handover.
# The system is from the paper on the fuzzy reliability of cold standby, which gives no figures.
name: Standby, latent switch
times: [600]
blocks:
  Pair:
    model: standby
    units: [{model: exponential, rate: 0.001}, {model: exponential, rate: 0.002}]
    switch: {model: exponential, rate: 0.0005}
edges:
  - source -> Pair -> sink
grades:
  good: {model: fuzzy-ramp, zero: 0.5, one: 0.9}
