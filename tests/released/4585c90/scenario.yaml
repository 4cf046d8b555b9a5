version: 1
name: Stored by commit 4585c90
platform: {scheduler: cgroup, cpus: 1, bandwidth: 80%}
defaults: {period: 40ms, deadline: 3 frames}
tasks:
  - name: film
    execution: {pmf: [[8ms, 6], [14ms, 3], [30ms, 1]]}
    max_freeze: 600ms
  - name: camera
    execution: {trace: trace.csv, column: cpu_us}
    confidence: 95%
    min_probability: 90%
