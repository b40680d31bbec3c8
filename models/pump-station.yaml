# A water pump station that needs two of its three pumps.
# It shows a vote over whole branches, repair, and a cause that stops several pumps at once.
# The figures are plausible, not measured.
name: Pump station
time_unit: h
times: [1000, 1 y]
blocks:
  Intake: {model: exponential, mean: 30 y, mttr: 12}
  Pump 1: {model: exponential, mean: 3 y, mttr: 48}
  Pump 2: {model: exponential, mean: 3 y, mttr: 48}
  Pump 3: {model: exponential, mean: 3 y, mttr: 48}
  Valve 1: {model: weibull, scale: 12 y, shape: 1.6, mttr: 8}
  Valve 2: {model: weibull, scale: 12 y, shape: 1.6, mttr: 8}
  Valve 3: {model: weibull, scale: 12 y, shape: 1.6, mttr: 8}
  Two of three: {k: 2}
  Controller: {model: exponential, rate: 2500 FIT, mttr: 4}
edges:
  - source -> Intake -> Pump 1, Pump 2, Pump 3
  - Pump 1 -> Valve 1 -> Two of three
  - Pump 2 -> Valve 2 -> Two of three
  - Pump 3 -> Valve 3 -> Two of three
  - Two of three -> Controller -> sink
common_cause:
  Silt: {blocks: [Pump 1, Pump 2, Pump 3], beta: 0.05}
