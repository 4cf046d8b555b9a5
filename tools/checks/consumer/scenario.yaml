# The worst case needs 8ms. Nine jobs in ten are on time with 2ms, as the long one is so rare.
objective: min-bandwidth
defaults:
  period: 20ms
  execution: {pmf: [[1ms, 999], [8ms, 1]]}
  min_probability: 90%
  resolution: 1ms
tasks:
  - {name: own, solver: worst-case}
  - {name: built-in}
