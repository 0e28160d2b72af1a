import type { Command } from 'commander';
import { version } from '../support/version.ts';
import { EXIT_PASSED } from './exit-status.ts';

export function addVersionCommand(program: Command): void {
  program
    .command('version')
    .description('print the version')
    .action(() => {
      process.stdout.write(`krait ${version}\n`);
      process.exitCode = EXIT_PASSED;
    });
}
