packages:
  - packages/*
  - test
engineStrict: true
ignoredBuiltDependencies:
  - msgpackr-extract
  - esbuild
