# Format 1 with every fuzzy and uncertain key. Never change this file: it stands for those that users have saved.
format: 1
blocks:
  Possibility: {possibility: 0.8}
  Necessity: {necessity: 0.8}
  Belief: {belief: 0.8}
  Gaussian: {model: fuzzy-gaussian, mode: 8, spread: 2}
  Skewed: {model: fuzzy-gaussian, mode: 8, left: 1, right: 4}
  Triangular: {model: fuzzy-triangular, low: 2, mode: 6, high: 14}
  Trapezoid: {model: fuzzy-trapezoid, low: 9, core_low: 13, core_high: 15, high: 20}
  Pi: {model: fuzzy-pi, mode: 7, spread: 4}
  Ramp: {model: fuzzy-ramp, zero: 9, one: 14}
  S: {model: fuzzy-s, zero: 9, one: 13}
  Sine: {model: fuzzy-sine, zero: 9, one: 12}
  Points: {model: fuzzy-points, points: [[4, 0], [5, 1], [15, 0]]}
  Zigzag: {model: zigzag, low: 8, median: 12, high: 13}
  Linear: {model: uncertain-linear, low: 9, high: 19}
  Normal: {model: uncertain-normal, mean: 8, sd: 2}
  Lognormal: {model: uncertain-lognormal, mu: 2, sigma: 1}
  Answers: {model: uncertain-points, points: [[0, 0], [20, 0.6], [30, 1]]}
edges:
  - source -> Possibility -> Necessity -> Belief -> Gaussian -> Skewed -> Triangular -> Trapezoid -> Pi -> Ramp -> S
  - S -> Sine -> Points -> Zigzag -> Linear -> Normal -> Lognormal -> Answers -> sink
