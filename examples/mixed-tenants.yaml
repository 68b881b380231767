# yaml-language-server: $schema=../schema/scenario.json
# A log and a database share a drive. Each has its own addresses and stream id.
device: { preset: small }
ftl: { scheme: multistream, streams: 3 }
workload:
  kind: mix
  weights: [1, 4]
  volume: 4x
  parts:
    - { kind: sequential, requestSize: 64KiB, range: { size: 30% }, stream: 1 }
    - { kind: zipf, readRatio: 0.5, range: { start: 30% }, stream: 2 }
