import { type Command, Option } from 'commander';
import { readGivenOptions } from '../config/option.ts';
import { camelCaseOf, FORMATS, type SettingsSource } from '../config/settings.ts';
import { ignore, throwingReport } from '../diagnostics/diagnostic.ts';
import { prepareRun } from '../prepare-run.ts';
import { runSuites } from '../run-suites.ts';
import { parseBoolean } from '../values/text.ts';
import { listCases } from './list.ts';
import { asCommand } from './process-host.ts';

const SWITCHES = ['stop-on-failure', 'html-report', 'strict', 'update-snapshots'];

interface Flags {
  readonly var?: string[];
  readonly varFromFile?: string[];
  readonly verbose?: number;
  readonly list?: boolean;
  /** The settings, which `readGivenOptions` checks. */
  readonly [setting: string]: unknown;
}

export const append = (value: string, earlier: string[] = []) => [...earlier, value];

export function addRunCommand(program: Command): void {
  const command = program
    .command('run')
    .description('run suites')
    .argument(
      '[paths...]',
      'files, file:line, folders and globs, in the order to run them (default: the working directory)',
    )
    .option('--var <name=value>', 'set a variable; repeatable', append)
    .option('--var-from-file <file>', 'read variables from a YAML file; repeatable', append)
    .option('--lib-dir <folders>', 'more folders with user executors, separated as in PATH')
    .option('--output-dir <folder>', 'write a report for each suite into this folder')
    .addOption(new Option('--format <format>', 'the format of those reports (default: xml)').choices(FORMATS))
    .option(
      '--report <format[:file]>',
      'write one report of the whole run: junit, json, yaml or tap; repeatable',
      append,
    )
    .option('--env-file <file>', 'read environment variables from a file; repeatable', append)
    .option('--tag <tag>', 'run only cases with one of these tags; repeatable', append)
    .option('--skip-tag <tag>', 'leave out cases with this tag; repeatable', append)
    .option('--grep <regex>', 'run only cases whose name matches')
    .option('--list', 'show the cases that would run, and run none')
    .option('--jobs <n|auto>', 'run this many suites at once (default: 1)')
    .option('--shard <i/n>', 'run only the i-th of n shares of the suites')
    .option('--seed <n>', 'draw the same random values again')
    .option('--update-snapshots', 'write the snapshots that are missing or differ')
    .option('--stop-on-failure', 'skip the rest of a suite after its first failure')
    .option('--strict', 'make every warning a failure')
    .option(
      '-v, --verbose',
      'show steps and write venom.log; -vv adds dumps, -vvv a CPU profile',
      (_, count = 0) => Number(count) + 1,
    )
    .addOption(new Option('--verbosity <level>').argParser(Number).hideHelp())
    .addOption(new Option('--html-report').hideHelp())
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
  return asCommand(async (host) => {
    const prepared = await prepareRun({ paths, flags: settingsFrom(flags) }, host);
    if (!flags.list) return (await runSuites(prepared, host)).status === 'PASS';
    host.write(listCases(prepared));
    return true;
  });
}

function settingsFrom(flags: Flags): SettingsSource {
  const given = (key: string) => flags[camelCaseOf(key)] ?? (key === 'verbosity' ? flags.verbose : undefined);
  const spell = (key: string) => `--${key.replaceAll('_', '-')} `;
  const files = (flags.varFromFile ?? []).flatMap((list) => list.split(',')).filter((path) => path !== '');
  return {
    options: readGivenOptions(given, '(command line)', spell, throwingReport(ignore)),
    assignments: (flags.var ?? []).filter((text) => text !== '').map((text) => ({ text })),
    variableFiles: files.map((text) => ({ text })),
    secrets: [],
  };
}
