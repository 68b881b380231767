import type { Command } from 'commander';

export function define(command: Command): void {
  command.action(() => command.error('stats is not available yet'));
}
