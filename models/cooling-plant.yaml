# A plant's cooling water system of 29 blocks, which the manual takes from model to decision.
# The figures are plausible, not measured.
name: Cooling plant
time_unit: h
times: [1 month, 1 y]
blocks:
  Grid: {model: exponential, rate: 0.5 per year, mttr: 3}
  Diesel: {model: exponential, mean: 1 y, mttr: 24}
  Switchboard: {model: exponential, mean: 25 y, mttr: 36}
  Screen 1: {model: exponential, mean: 2 y, mttr: 8}
  Screen 2: {model: exponential, mean: 2 y, mttr: 8}
  Train 1: {diagram: pump train}
  Train 2: {diagram: pump train}
  Train 3: {diagram: pump train}
  Two trains: {k: 2}
  Header: {model: exponential, mean: 100 y, mttr: 72}
  Strainer A: {model: exponential, mean: 3 y, mttr: 6}
  Strainer B: {model: exponential, mean: 3 y, mttr: 6}
  Cross-tie: {model: exponential, mean: 15 y, mttr: 12}
  Exchanger A: {model: weibull, scale: 8 y, shape: 2.2, mttr: 96}
  Exchanger B: {model: weibull, scale: 8 y, shape: 2.2, mttr: 96}
  Control valve: {model: exponential, mean: 6 y, mttr: 16}
  Sensor 1: {model: exponential, rate: 9000 FIT, mttr: 4}
  Sensor 2: {model: exponential, rate: 9000 FIT, mttr: 4}
  Sensor 3: {model: exponential, rate: 9000 FIT, mttr: 4}
  Two sensors: {k: 2}
  PLC 1: {model: exponential, mean: 12 y, mttr: 8}
  PLC 2: {model: exponential, mean: 12 y, mttr: 8}
edges:
  - source -> Grid, Diesel -> Switchboard -> Screen 1, Screen 2
  - Screen 1, Screen 2 -> Train 1, Train 2, Train 3 -> Two trains -> Header
  - Header -> Strainer A, Strainer B -> Cross-tie -> Exchanger A, Exchanger B
  - Strainer A -> Exchanger A
  - Strainer B -> Exchanger B
  - Exchanger A, Exchanger B -> Control valve -> Sensor 1, Sensor 2, Sensor 3
  - Sensor 1, Sensor 2, Sensor 3 -> Two sensors -> PLC 1, PLC 2 -> sink
diagrams:
  pump train:
    blocks:
      Breaker: {model: exponential, mean: 30 y, mttr: 6}
      Motor: {model: exponential, mean: 10 y, mttr: 72}
      Pump: {model: exponential, mean: 4 y, mttr: 48}
      Check valve: {model: exponential, mean: 20 y, mttr: 12}
    edges:
      - source -> Breaker -> Motor -> Pump -> Check valve -> sink
common_cause:
  Weed: {blocks: [Screen 1, Screen 2], beta: 0.1}
  Bad lubricant: {blocks: [Train 1/Pump, Train 2/Pump, Train 3/Pump], beta: 0.05}
