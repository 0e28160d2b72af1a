import { type Command, Option } from 'commander';
import { listCases } from '../commands/list.ts';
import { prepareRun } from '../commands/prepare.ts';
import { runSuites } from '../commands/run.ts';
import { FORMATS } from '../config/settings.ts';
import { DiagnosticError, mistake } from '../diagnostics/diagnostic.ts';
import { FORMAT_NAMES } from '../report/formats/index.ts';
import { installation } from '../support/installation.ts';
import { parseBoolean } from '../values/text.ts';
import { keepHeapSmall, leaveWasmUnoptimised, tuneForLargePlan, tuneForLoading, tuneForRunning } from './engine.ts';
import { asCommand } from './process-host.ts';
import { addLoadingOptions, append, type Flags, settingsFrom } from './settings.ts';

const SWITCHES = [
  'stop-on-failure',
  'html-report',
  'strict',
  'foreign-templates',
  'update-snapshots',
  'show-credentials',
  'fail-on-flaky',
  'last-failed',
  'strength',
];

export function addRunCommand(program: Command): void {
  const command = program
    .command('run')
    .description('run suites')
    .argument(
      '[paths...]',
      'files, file:line, folders and globs, in the order to run them (default: the working directory)',
    );
  addLoadingOptions(command)
    .option('--output-dir <folder>', 'write a report for each suite into this folder')
    .addOption(new Option('--format <format>', 'the format of those reports (default: xml)').choices(FORMATS))
    .option('--report <format[:file]>', `write one report of the whole run (${FORMAT_NAMES}); repeatable`, append)
    .option('--html-report', 'the same as --report html')
    .option('--tag <tag>', 'run only cases with one of these tags; repeatable', append)
    .option('--skip-tag <tag>', 'leave out cases with this tag; repeatable', append)
    .option('--grep <regex>', 'run only cases whose name matches')
    .option('--list', 'show the cases that would run, and run none')
    .option('--jobs <n|auto>', 'run this many suites at once (default: 1)')
    .option('--shard <i/n>', 'run only the i-th of n shares of the suites')
    .option('--seed <n>', 'draw the same random values again')
    .option('--min-coverage <percent>', 'fail if fewer of the OpenAPI operations are called')
    .option('--strength', 'show which changes to the results no assertion would notice')
    .option('--min-strength <percent>', 'the same, and fail if fewer of the changes are noticed')
    .option('--update-snapshots', 'write the snapshots that are missing or differ')
    .option('--stop-on-failure', 'skip the rest of a suite after its first failure')
    .option('--retries <n>', 'run a failed case again, up to this many times')
    .option('--fail-on-flaky', 'fail if a case passed only when it was run again')
    .option('--last-failed', 'run only the cases that failed in the previous run from this folder')
    .option('--timeout <duration>', 'end the whole run after this long, as a signal would')
    .option('--show-credentials', 'do not hide credentials that no suite declares as secrets')
    .option('--watch', 'run again the suites that a changed file affects')
    .option('--watch-path <glob>', 'with --watch, more files whose change runs every suite; repeatable', append)
    .option(
      '-v, --verbose',
      'show steps and write venom.log; -vv adds dumps, -vvv a CPU profile',
      (_, count = 0) => Number(count) + 1,
    )
    .addOption(new Option('--verbosity <level>').argParser(Number).hideHelp())
    .addOption(new Option('--watch-round').hideHelp())
    .action(run);
  for (const name of SWITCHES) command.addOption(new Option(`--no-${name}`).hideHelp());
}

/** Venom also takes `--stop-on-failure=false` and `--verbose=2`, which commander does not. */
export function withVenomSpellings(args: readonly string[]): string[] {
  return args.map((arg) => {
    const [, name = '', value = ''] = /^--?([\w-]+)=(.*)$/.exec(arg) ?? [];
    if (['v', 'verbose'].includes(name) && /^\d$/.test(value)) return `--verbosity=${value}`;
    const isOn = SWITCHES.includes(name) ? parseBoolean(value) : undefined;
    return isOn === undefined ? arg : `--${isOn ? '' : 'no-'}${name}`;
  });
}

function run(paths: string[], flags: Flags): Promise<void> {
  return asCommand(async (host, conceal) => {
    const request = { paths, flags: settingsFrom(flags), onLargePlan: tuneForLargePlan };
    if (flags.watchRound) {
      keepHeapSmall();
      leaveWasmUnoptimised();
      return (await import('../watch/round.ts')).runRound(request, host);
    }
    if (flags.watchPath && !flags.watch) throw new DiagnosticError(mistake('--watch-path needs --watch'));
    if (flags.watch && !flags.list) {
      const args = process.argv.slice(2).map((arg) => (arg === '--watch' ? '--watch-round' : arg));
      await new (await import('../watch/watch.ts')).Watch(args, paths, host).run();
      return true;
    }

    tuneForLoading();
    const prepared = await prepareRun({ ...request, isListing: flags.list === true }, host);
    conceal(prepared.secrets);
    if (flags.list) {
      host.write(listCases(prepared));
      return true;
    }
    tuneForRunning(prepared);
    // A command that ends before this point would fill the cache with too little of the runner.
    installation.keepCompiledCode?.();
    return (await runSuites(prepared, host)).status === 'PASS';
  });
}
