# The budgets are already deployed. How often will each task be late? The figures are made up.
# Run it with: qosopt analyse scenarios/audio-mixer.yaml
name: Audio mixer
platform: {bandwidth: 80%}

defaults:
  period: 4ms             # one buffer of 192 samples at 48 kHz

tasks:
  - name: mix
    budget: 900us
    execution: &mix       # named, to be used again below
      unit: us
      pmf: [[420, 0.55], [480, 0.35], [610, 0.09], [850, 0.00999], [1400, 0.00001]]
    min_probability: 99.99%

  - name: monitor
    budget: 500us
    deadline: 12ms        # three buffers deep
    execution:
      <<: *mix
      scale: 0.8          # the same work on fewer channels

  - name: reverb
    budget: 1600us
    execution:
      normal: {mean: 1.1ms, stddev: 120us, max: 2ms}
    min_probability: 99.99%
