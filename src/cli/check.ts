import type { Command } from 'commander';
import { asCommand } from './process-host.ts';
import { addLoadingOptions, type Flags, settingsFrom } from './settings.ts';

export function addCheckCommand(program: Command): void {
  const command = program
    .command('check')
    .description('find mistakes without running anything')
    .argument('[paths...]', 'files, folders and globs (default: the working directory)');
  addLoadingOptions(command).action((paths: string[], flags: Flags) =>
    asCommand(async (host) => (await import('../check/check.ts')).checkFiles(paths, settingsFrom(flags), host)),
  );
}
