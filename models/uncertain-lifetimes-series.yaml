# Two zigzag lifetimes in series, whose MTTF is 2.0625 where 2.125 is printed.
# Liu, Li and Xiong, "Reliability Analysis of Unrepairable Systems with Uncertain Lifetimes".
name: Uncertain series
times: [2.2, 2.9]
blocks:
  X1: {model: zigzag, low: 1, median: 2, high: 3.5}
  X2: {model: zigzag, low: 1.5, median: 2.5, high: 3}
edges:
  - source -> X1 -> X2 -> sink
