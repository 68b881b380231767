import { availableParallelism } from 'node:os';
import { startWorker } from '@flashlab/study';
import type { Command } from 'commander';
import { tell } from '../output/print.js';
import { collect, wholeNumber } from './flags.js';

export function define(command: Command): void {
  command
    .requiredOption('--queue <url>', 'the Redis to serve, such as redis://HOST:PORT; there is no default')
    .option('--jobs <count>', 'tasks at once (default: one for each core)', wholeNumber(1, 1024))
    .option(
      '--allow-module <file>',
      'a module that tasks may use, such as an FTL; no other is loaded; may be repeated',
      collect,
    );
  command.action(async ({ queue, jobs = availableParallelism(), allowModule = [] }) => {
    const stop = await startWorker({ queue, jobs, allowedModules: allowModule, onNote: tell });
    tell(`ready for ${jobs} task(s) at once`);
    await new Promise<void>((resolve) => {
      const leave = (): void => {
        process.off('SIGINT', leave).off('SIGTERM', leave);
        resolve();
      };
      process.on('SIGINT', leave).on('SIGTERM', leave);
    });
    tell('stopping after the tasks in hand; a second signal stops at once');
    await stop();
    // The queue's own connections would keep trying to reach a Redis that is down.
    process.exit();
  });
}
