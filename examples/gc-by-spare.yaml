# yaml-language-server: $schema=../schema/scenario.json
# A sweep: four GC policies over the spare factor, on skewed writes.
device: { preset: small }
ftl: { separateCopies: true }
timed: false
warmup: 4x
workload: { kind: zipf, exponent: 0.9, volume: 8x }
sweep:
  vary:
    ftl.gc: [greedy, cost-benefit, d-choices, fifo]
    device.spareFactor: [0.07, 0.1, 0.14, 0.2, 0.28]
  repeats: 3
