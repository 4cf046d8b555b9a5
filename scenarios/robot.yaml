# A robot's tasks need rare misses more than high quality. With no quality function, a task's
# quality is its probability of being on time. The figures are made up.
name: Robot
platform: {bandwidth: 90%}

tasks:
  - name: balance
    rate: 500Hz
    deadline: 1ms         # shorter than the period
    execution:
      beta: {a: 2, b: 9, min: 60us, max: 260us}
      overhead: 5us       # added to every job
    min_probability: 99.9999%

  - name: watchdog
    period: 10ms
    budget: 200us         # pinned: the optimiser works around it
    execution: {constant: 150us}

  - name: camera
    rate: 30fps
    count: 2              # camera.1 and camera.2
    execution:
      lognormal: {mean: 4ms, stddev: 1ms, max: 12ms}
    min_probability: 99%

  - name: planner
    period: 50ms
    deadline: 100ms       # longer than the period: a slow job can be made up for
    execution:
      uniform: {min: 2ms, max: 12ms}
    max_quality: 0.99     # no bandwidth is spent to do better
