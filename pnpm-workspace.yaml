packages:
  - packages/*
  - examples
  - test
engineStrict: true
ignoredBuiltDependencies:
  - msgpackr-extract
  - esbuild
