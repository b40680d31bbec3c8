format: 1
time_unit: h
times: [10]
blocks:
  Fan: {model: exponential, mean: 100, quantity: 3, needed: 2}
  Pump: {model: exponential, rate: 0.02, quantity: 2, redundancy: active, beta_factor: 0.1}
  Train: {diagram: train, quantity: 2, needed: 1}
  Chip: {model: exponential, rate: 0.001}
  Bearing: {model: weibull, scale: 50, shape: 2}
  Spare: {probability: 0.5, quantity: 0}
edges:
  - source -> Fan -> Pump -> Train -> Chip -> Bearing -> Spare -> sink
diagrams:
  train:
    blocks:
      Valve: 0.9
    edges:
      - source -> Valve -> sink
