import { Command, CommanderError } from 'commander';
import { version } from '../support/version.ts';
import { addCheckCommand } from './check.ts';
import { EXIT_FAILED } from './exit-status.ts';
import { addGenerateCommand } from './generate.ts';
import { addInitCommand } from './init.ts';
import { addMergeCommand } from './merge.ts';
import { addMockCommand } from './mock.ts';
import { addRunCommand, withVenomSpellings } from './run.ts';
import { addVersionCommand } from './version.ts';

const COMMANDS = new Map([
  ['run', addRunCommand],
  ['check', addCheckCommand],
  ['merge', addMergeCommand],
  ['generate', addGenerateCommand],
  ['init', addInitCommand],
  ['mock', addMockCommand],
  ['version', addVersionCommand],
]);

export async function main(args: readonly string[]): Promise<void> {
  // A reader that has gone (`krait run | head`) must not stop the tests or their reports.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

  // The status is a failure until a command says otherwise, so that no early end can read as a pass.
  process.exitCode = EXIT_FAILED;
  try {
    await createProgram(args[0]).parseAsync(withVenomSpellings(args), { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_FAILED;
  }
}

function createProgram(first = ''): Command {
  const program = new Command('krait')
    .description('Runs declarative YAML integration tests.')
    .version(version, '--version')
    .exitOverride();
  // Only the help needs the commands that were not named.
  const named = COMMANDS.get(first);
  for (const addCommand of named ? [named] : COMMANDS.values()) addCommand(program);
  return program;
}
