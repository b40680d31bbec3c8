format: 1
time_unit: h
blocks:
  Engine: {model: weibull, scale: 900, shape: 1.6, quantity: 3, needed: 2}
  Gear: {model: exponential, rate: 0.0002}
  Radar: {model: exponential, rate: 0.003}
  Beacon: {model: exponential, rate: 0.005}
edges:
  - source -> Engine -> Radar, Beacon -> Gear -> sink
phases:
  - {name: Take-off, duration: 0.25, pace: {Engine: 40}, needed: {Engine: 3}}
  - {name: Cruise, duration: 9, pace: 0.5, up: [Gear], down: [Beacon, Engine/3]}
  - {name: Landing, duration: 0.5, edges: ["source -> Engine -> Gear -> sink"]}
