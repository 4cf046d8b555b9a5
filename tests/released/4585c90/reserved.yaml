platform: {cpus: 1, bandwidth: 80%}
resolution: 100us
defaults: {period: 40ms}
tasks:
  - {name: film, budget: 16ms, max_freeze: 2s, execution: {pmf: [[8ms, 6], [14ms, 3], [30ms, 1]]}}
  - {name: camera, budget: 9ms, confidence: 95%, min_probability: 80%, execution: {trace: trace.csv}}
