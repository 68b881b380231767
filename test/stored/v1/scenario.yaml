schemaVersion: 1
seed: 3
device: { channels: 2, blocksPerDie: 40, pagesPerBlock: 8, logicalSize: 2MiB }
ftl: { scheme: multistream, gc: greedy, tieBreak: lowest-block }
prefetch: { policy: threshold, buffer: 64KiB }
host: { queueDepth: 4, arrivals: timestamps }
workload: { kind: trace, path: trace.csv }
