# Written by qosopt profile.
# Profiling into this folder again replaces this file, so edit a copy.
# Times: each frame's slowest of 3 passes, on one thread of libavcodec 59.37.100, on AMD EPYC.
# They cover decoding alone: add `overhead` for display, and `scale` for another CPU.
# Quality: mean PSNR against the clip's own decode, at most 50 dB for a frame, when the last
# frame shown stands in for a late one. Add `count` for more streams, and `min_quality` for a floor.
platform: {cpus: 1, bandwidth: 90%}
tasks:
  # city.mpg: mpeg2video, 720x405, 190 frames
  - name: "city"
    rate: 25fps
    execution: {trace: "city.trace.csv", column: cpu_us}
    quality: {table: "city.quality.csv"}

  # cockatoo.mp4: h264, 1280x720, 280 frames
  - name: "cockatoo"
    rate: 20fps
    execution: {trace: "cockatoo.trace.csv", column: cpu_us}
    quality: {table: "cockatoo.quality.csv"}

  # hello.mp4: h264, 1280x720, 249 frames
  - name: "hello"
    rate: 2500/83
    execution: {trace: "hello.trace.csv", column: cpu_us}
    quality: {table: "hello.quality.csv"}

  # megamind.avi: mpeg4, 720x528, 270 frames
  - name: "megamind"
    rate: 2997/125
    execution: {trace: "megamind.trace.csv", column: cpu_us}
    quality: {table: "megamind.quality.csv"}

  # vtest.avi: msmpeg4, 768x576, 795 frames
  - name: "vtest"
    rate: 10fps
    execution: {trace: "vtest.trace.csv", column: cpu_us}
    quality: {table: "vtest.quality.csv"}
