# yaml-language-server: $schema=../schema/scenario.json
# Random 4 KiB requests on a full drive. The first two drive writes are left out, so the WAF is the steady one.
device:
  channels: 4
  blocksPerDie: 1024
  pagesPerBlock: 64
  pageSize: 4KiB
  spareFactor: 0.125
ftl: { scheme: page, gc: greedy }
host: { queueDepth: 16 }
warmup: 2x
workload: { kind: uniform, readRatio: 0.25, volume: 8x }
