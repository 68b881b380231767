// Runs turbo's tasks without telemetry. An npm script cannot set a variable on every platform.
import { spawnSync } from 'node:child_process';

const { status } = spawnSync(`turbo run ${process.argv.slice(2).join(' ')}`, {
  shell: true,
  stdio: 'inherit',
  env: { ...process.env, TURBO_TELEMETRY_DISABLED: '1' },
});
process.exit(status ?? 1);
