# A server decodes three live streams on one CPU. Which budgets give the worst picture the highest
# PSNR? The figures are made up. Run it with: qosopt optimise scenarios/video-server.yaml
name: Video server
platform:
  bandwidth: 90%          # what Linux admits on one CPU by default

defaults:
  server_period: 10ms     # each budget is renewed this often

tasks:
  - name: news
    rate: 25fps
    execution:            # a quiet picture: a bell curve of decode times
      normal: {mean: 6ms, stddev: 1.5ms, max: 14ms}
    quality:              # PSNR rises from 24 dB with no frame on time to 42 dB with all
      linear: {offset: 24, scale: 18}
    min_quality: 36

  - name: football
    rate: 50fps
    execution:            # fast motion: a long tail of expensive frames
      lognormal: {mean: 6ms, stddev: 2ms, max: 25ms}
    quality:              # [share of frames on time, PSNR]
      table: [[0.5, 22], [0.9, 35], [0.99, 40.5], [1, 42]]
    min_quality: 34

  - name: film
    period: 40ms
    execution:            # a histogram: [decode time, frames]
      unit: ms
      pmf: [[4, 310], [5.5, 420], [7, 170], [9, 55], [12.5, 30], [16, 12], [21, 3]]
    quality:
      quadratic: {offset: 20, scale: 23}
    min_probability: 90%
