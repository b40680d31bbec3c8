# A new test rig with failure data for its bought parts and only judgement for the rest.
# Random and fuzzy blocks in one diagram are evaluated under the mixed semantics.
name: Test rig
time_unit: h
times: [500, 1500]
blocks:
  Supply: {model: exponential, mean: 20000}
  Motor 1: {model: weibull, scale: 6000, shape: 1.5}
  Motor 2: {model: weibull, scale: 6000, shape: 1.5}
  Coupling 1: {model: fuzzy-triangular, low: 800, mode: 2000, high: 3500}
  Coupling 2: {model: fuzzy-triangular, low: 800, mode: 2000, high: 3500}
  Seal: {model: fuzzy-gaussian, mode: 2500, spread: 600}
edges:
  - source -> Supply -> Motor 1, Motor 2
  - Motor 1 -> Coupling 1 -> Seal
  - Motor 2 -> Coupling 2 -> Seal
  - Seal -> sink
