import type { Command } from 'commander';

export function define(command: Command): void {
  command.action(() => command.error('compare is not available yet'));
}
