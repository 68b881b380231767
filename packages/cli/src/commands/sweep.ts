import type { Command } from 'commander';

export function define(command: Command): void {
  command.action(() => command.error('sweep is not available yet'));
}
