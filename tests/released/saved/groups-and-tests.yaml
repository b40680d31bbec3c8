format: 1
time_unit: h
blocks:
  Pumps: {model: exponential, rate: 0.01, quantity: 2, redundancy: standby, dormancy: 0.5, switch: 0.9}
  Rectifiers: {model: exponential, rate: 0.01, quantity: 2, redundancy: load-sharing, load_exponent: 1}
  Fans: {model: exponential, rate: 0.01, mttr: 10, quantity: 2, needed: 1, crews: 1}
  Valve: {model: exponential, rate: 0.01, test_interval: 4, first_test: 1, test_coverage: 0.75, overhaul_interval: 7}
  Sensors: {model: exponential, rate: 0.01, mttr: 2, quantity: 2, needed: 1, beta_factor: 0, diagnostic_coverage: 1, beta_detected: 1}
  Starter: {model: exponential, rate: 0.01, failed_at_start: 0.02}
edges:
  - source -> Pumps -> Rectifiers -> Fans -> Valve -> Sensors -> Starter -> sink
