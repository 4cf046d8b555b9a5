# Written by `qosopt record`, which adds further recordings to it.
# `scale` allows for a machine that is slower when it is full than when it was recorded.
platform: {scheduler: cgroup, cpus: 2, bandwidth: 90%}
objective: max-min
defaults:
  deadline: 3 frames  # how late a frame may be: set it to what your player buffers
  confidence: 95%  # promise only what the traces establish
tasks:
  - name: "cockatoo"
    choices:
      # The first 1.00 s and the last 0.04 s of the recording are left out.
      - name: "ultrafast"
        quality: 39.998509
        rate: 25fps
        threads: 1
        min_probability: 95%
        execution: {trace: "cockatoo-ultrafast.trace.csv", column: cpu_us, scale: 1.2}
      # The first 1.01 s and the last 0.04 s of the recording are left out.
      - name: "superfast"
        quality: 43.856891
        rate: 25fps
        threads: 1
        min_probability: 95%
        execution: {trace: "cockatoo-superfast.trace.csv", column: cpu_us, scale: 1.2}
      # The first 1.02 s and the last 0.02 s of the recording are left out.
      - name: "veryfast"
        quality: 44.555088
        rate: 25fps
        threads: 1
        min_probability: 95%
        execution: {trace: "cockatoo-veryfast.trace.csv", column: cpu_us, scale: 1.2}
      # The first 1.03 s and the last 0.01 s of the recording are left out.
      - name: "medium"
        quality: 45.093954
        rate: 25fps
        threads: 1
        min_probability: 95%
        execution: {trace: "cockatoo-medium.trace.csv", column: cpu_us, scale: 1.2}
  - name: "hello"
    choices:
      # The first 1.03 s and the last 0.01 s of the recording are left out.
      - name: "ultrafast"
        quality: 61.335787
        rate: 25fps
        threads: 1
        min_probability: 95%
        execution: {trace: "hello-ultrafast.trace.csv", column: cpu_us, scale: 1.2}
      # The first 1.04 s and the last 0.00 s of the recording are left out.
      - name: "superfast"
        quality: 59.838319
        rate: 25fps
        threads: 1
        min_probability: 95%
        execution: {trace: "hello-superfast.trace.csv", column: cpu_us, scale: 1.2}
      # The first 1.01 s and the last 0.03 s of the recording are left out.
      - name: "veryfast"
        quality: 60.291101
        rate: 25fps
        threads: 1
        min_probability: 95%
        execution: {trace: "hello-veryfast.trace.csv", column: cpu_us, scale: 1.2}
      # The first 1.00 s and the last 0.00 s of the recording are left out.
      - name: "medium"
        quality: 61.541833
        rate: 25fps
        threads: 1
        min_probability: 95%
        execution: {trace: "hello-medium.trace.csv", column: cpu_us, scale: 1.2}
  - name: "megamind"
    choices:
      # The first 1.03 s and the last 0.01 s of the recording are left out.
      - name: "ultrafast"
        quality: 43.262196
        rate: 25fps
        threads: 1
        min_probability: 95%
        execution: {trace: "megamind-ultrafast.trace.csv", column: cpu_us, scale: 1.2}
      # The first 1.04 s and the last 0.00 s of the recording are left out.
      - name: "superfast"
        quality: 46.903423
        rate: 25fps
        threads: 1
        min_probability: 95%
        execution: {trace: "megamind-superfast.trace.csv", column: cpu_us, scale: 1.2}
      # The first 1.03 s and the last 0.00 s of the recording are left out.
      - name: "veryfast"
        quality: 47.415087
        rate: 25fps
        threads: 1
        min_probability: 95%
        execution: {trace: "megamind-veryfast.trace.csv", column: cpu_us, scale: 1.2}
      # The first 1.04 s and the last 0.00 s of the recording are left out.
      - name: "medium"
        quality: 48.169494
        rate: 25fps
        threads: 1
        min_probability: 95%
        execution: {trace: "megamind-medium.trace.csv", column: cpu_us, scale: 1.2}
  - name: "vtest"
    choices:
      # The first 1.04 s and the last 0.00 s of the recording are left out.
      - name: "ultrafast"
        quality: 41.337407
        rate: 25fps
        threads: 1
        min_probability: 95%
        execution: {trace: "vtest-ultrafast.trace.csv", column: cpu_us, scale: 1.2}
      # The first 1.03 s and the last 0.01 s of the recording are left out.
      - name: "superfast"
        quality: 42.525028
        rate: 25fps
        threads: 1
        min_probability: 95%
        execution: {trace: "vtest-superfast.trace.csv", column: cpu_us, scale: 1.2}
      # The first 1.00 s and the last 0.00 s of the recording are left out.
      - name: "veryfast"
        quality: 42.947813
        rate: 25fps
        threads: 1
        min_probability: 95%
        execution: {trace: "vtest-veryfast.trace.csv", column: cpu_us, scale: 1.2}
      # The first 1.04 s and the last 0.00 s of the recording are left out.
      - name: "medium"
        quality: 43.402918
        rate: 25fps
        threads: 1
        min_probability: 95%
        execution: {trace: "vtest-medium.trace.csv", column: cpu_us, scale: 1.2}
