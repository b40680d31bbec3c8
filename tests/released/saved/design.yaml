format: 1
time_unit: h
blocks:
  Pump: {model: exponential, mean: 1000, mttr: 10}
  Valve: 0.9
edges:
  - source -> Pump -> Valve -> sink
design:
  Pump:
    at_least: 1
    at_most: 2
    options:
      standard: {model: exponential, mean: 90, uses: {cost: 2, weight: 3}}
      premium: {model: exponential, mean: 190, beta_factor: 0.5, uses: {cost: 5, weight: 3}}
  Valve: {at_most: 3, uses: {cost: 1}}
