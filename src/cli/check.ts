import type { Command } from 'commander';
import { tuneForChecking } from './engine.ts';
import { asCommand } from './process-host.ts';
import { addLoadingOptions, type Flags, settingsFrom } from './settings.ts';

export function addCheckCommand(program: Command): void {
  const command = program
    .command('check')
    .description('find mistakes without running anything')
    .argument('[paths...]', 'files, folders and globs (default: the working directory)');
  addLoadingOptions(command).action(check);
}

function check(paths: string[], flags: Flags): Promise<void> {
  return asCommand(async (host) => {
    const { checkFiles } = await import('../commands/check.ts');
    tuneForChecking();
    return checkFiles(paths, settingsFrom(flags), host);
  });
}
