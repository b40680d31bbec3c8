format: 1
name: Every key
time_unit: d
times: [10, 10]
source: Well
sink: Tap
blocks:
  Well: {probability: 0.99, label: The well}
  Bare: 0.98
  Labelled: {model: 0.97, label: A bare number}
  Power: {failure_probability: 0.001}
  Power again: {same_as: Power}
  Pump A: {model: exponential, rate: 0.01, mttr: 2}
  Pump B: {model: exponential, mean: 100, mttr: 2}
  Weibull: {model: weibull, scale: 50, shape: 2, location: 5}
  Two: {k: 2}
  Lognormal: {model: lognormal, mu: 4, sigma: 1}
  Normal: {model: normal, mean: 40, sd: 6}
  Gamma: {model: gamma, shape: 2, scale: 30}
  Junction: {}
  On demand: {model: standby, units: [{model: exponential, rate: 0.01}, {model: exponential, rate: 0.02}], switch: 0.9}
  Fatal: {model: standby, units: [{model: exponential, rate: 0.01}, {model: exponential, rate: 0.02}], switch: {model: exponential, rate: 0.005}, switch_failure: fatal}
  Inline: {diagram: train}
  "Filed, apart": {diagram: "Filed, apart"}
edges:
  - Well -> Bare -> Labelled -> Power -> Pump A, Pump B, Weibull -> Two -> Lognormal -> Normal
  - Normal -> Gamma <-> Junction -> On demand -> Fatal -> Inline
  - Power again -> Tap
  - [Inline, "Filed, apart"]
  - ["Filed, apart", Power again]
common_cause:
  Silt: {blocks: [Pump A, Pump B], beta: 0.1}
grades:
  good: {model: fuzzy-ramp, zero: 0, one: 1}
positions:
  Well: [0, 1.5]
diagrams:
  train:
    blocks:
      Valve: 0.9
      Spare: 0.8
    edges:
      - source -> Valve, Spare -> sink
  "Filed, apart":
    name: ""
    time_unit: h
    blocks:
      Pipe: 0.95
    edges:
      - source -> Pipe -> sink
