# 500 cameras, each transcoded by x264, and the machines that could be rented for them.
# The times were measured, as models/README.md describes. The prices and speeds are made up.
name: Camera site
platform: {scheduler: cgroup}
machines:
  - {name: small, cpus: 4, cost: 0.17, has: {memory: 8GB}}
  - {name: large, cpus: 16, cost: 0.68, speed: 1.15, has: {memory: 16GB}}
defaults:
  rate: 25fps
  deadline: 3 frames
  min_probability: 99%
  confidence: 95%
tasks:
  - name: hallway
    count: 420
    uses: {memory: 150MB}
    execution: {trace: ../models/presets/vtest-veryfast.trace.csv, column: cpu_us, scale: 1.2}
  - name: entrance
    count: 80
    uses: {memory: 300MB}
    execution: {trace: ../models/presets/cockatoo-veryfast.trace.csv, column: cpu_us, scale: 1.2}
