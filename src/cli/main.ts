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

// A reader that has gone (`krait run | head`) must not stop the tests or their reports.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

const program = new Command('krait')
  .description('Runs declarative YAML integration tests.')
  .version(version, '--version')
  .exitOverride();
addRunCommand(program);
addCheckCommand(program);
addMergeCommand(program);
addGenerateCommand(program);
addInitCommand(program);
addMockCommand(program);
addVersionCommand(program);

// The status is a failure until a command says otherwise, so that no early end can read as a pass.
process.exitCode = EXIT_FAILED;
try {
  await program.parseAsync(withVenomSpellings(process.argv.slice(2)), { from: 'user' });
} catch (error) {
  if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error.exitCode === 0 ? 0 : EXIT_FAILED;
}
