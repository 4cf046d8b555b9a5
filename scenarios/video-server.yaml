# A server decodes 20 streams on one CPU. Which budgets give the worst picture the highest PSNR?
# Decode times and quality curves were measured on real clips: see ../models/README.md.
# Run it with: qosopt optimise scenarios/video-server.yaml
name: Video server
platform:
  bandwidth: 90%          # what Linux admits on one CPU by default

defaults:
  min_quality: 40         # dB; a stream with no late frame scores 50

tasks:
  - name: wildlife        # H.264, 1280x720: costly frames, and fast motion that shows every miss
    count: 3
    rate: 20fps
    execution: {trace: ../models/cockatoo.trace.csv, column: cpu_us}
    quality: {table: ../models/cockatoo.quality.csv}

  - name: lecture         # H.264, 1280x720: so still that a repeated frame hardly shows
    count: 2
    rate: 30fps
    execution: {trace: ../models/hello.trace.csv, column: cpu_us}
    quality: {table: ../models/hello.quality.csv}

  - name: city            # MPEG-2, 720x405
    count: 4
    rate: 25fps
    execution: {trace: ../models/city.trace.csv, column: cpu_us}
    quality: {table: ../models/city.quality.csv}

  - name: cartoon         # MPEG-4, 720x528
    count: 3
    rate: 24000/1001
    execution: {trace: ../models/megamind.trace.csv, column: cpu_us}
    quality: {table: ../models/megamind.quality.csv}

  - name: camera          # a fixed outdoor camera, 768x576
    count: 8
    rate: 10fps
    execution: {trace: ../models/vtest.trace.csv, column: cpu_us}
    quality: {table: ../models/vtest.quality.csv}
