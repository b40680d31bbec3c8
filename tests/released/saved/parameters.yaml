format: 1
time_unit: h
parameters:
  life: 100
  seal rate: {model: fuzzy-triangular, low: 0.005, mode: 0.01, high: 0.03}
  pump rate: {model: lognormal, mean: 0.01, error_factor: 3}
blocks:
  Pipe: {model: exponential, mtbf: life}
  Seal: {model: exponential, rate: seal rate}
  Pump: {model: exponential, rate: pump rate}
  Start: {probability: {low: 0.95, high: 0.99}}
edges:
  - source -> Pipe -> Seal -> Pump -> Start -> sink
