# Written by `qosopt record`, which adds further recordings to it.
# `scale` allows for a machine that is slower when it is full than when it was recorded.
platform: {scheduler: cgroup, cpus: 2, bandwidth: 90%}
objective: min-bandwidth
defaults:
  deadline: 3 frames      # how late a frame may be: set it to what your player buffers
  confidence: 95%         # promise only what the traces establish
tasks:
  - name: "camera"
    rate: 25fps
    threads: 1
    min_probability: 90%
    execution: {trace: "camera.trace.csv", column: cpu_us, scale: 1.2}
