# flashlab compare examples/hints-or-zones.yaml --ftl page,multistream,zoned
timed: false
warmup: 3x
workload:
  kind: cache # or lsm, database, or trace with the path of a strace log
  cacheSize: 720MiB # the same on every drive
  smallSpace: 20%
  volume: 5x
