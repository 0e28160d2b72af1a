import { type Command, Option } from 'commander';
import picocolors from 'picocolors';
import { wantsColor } from '../config/environment.ts';
import { FORMATS, type Format, type Options, type SettingsSource } from '../config/settings.ts';
import { DiagnosticError, runError } from '../diagnostics/diagnostic.ts';
import { renderDiagnostic } from '../diagnostics/render.ts';
import { runSuites } from '../run-suites.ts';
import { messageOf } from '../values/errors.ts';
import { parseBoolean } from '../values/text.ts';
import { EXIT_FAILED, EXIT_PASSED } from './exit-status.ts';
import { listenForSignals } from './interruption.ts';

const SWITCHES = ['stop-on-failure', 'html-report', 'strict'];

interface Flags {
  readonly format?: Format;
  readonly outputDir?: string;
  readonly libDir?: string;
  readonly var?: string[];
  readonly varFromFile?: string[];
  readonly stopOnFailure?: boolean;
  readonly htmlReport?: boolean;
  readonly strict?: boolean;
  readonly verbose?: number;
  readonly verbosity?: number;
}

const append = (value: string, earlier: string[] = []) => [...earlier, value];

export function addRunCommand(program: Command): void {
  const command = program
    .command('run')
    .description('run suites')
    .argument('[paths...]', 'files, folders and globs, in the order to run them (default: the working directory)')
    .option('--var <name=value>', 'set a variable; repeatable', append)
    .option('--var-from-file <file>', 'read variables from a YAML file; repeatable', append)
    .option('--lib-dir <folders>', 'more folders with user executors, separated as in PATH')
    .option('--output-dir <folder>', 'write a report for each suite into this folder')
    .addOption(new Option('--format <format>', 'the format of those reports (default: xml)').choices(FORMATS))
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

async function run(paths: string[], flags: Flags): Promise<void> {
  const { stdout, stderr } = process;
  // Reading process.env is slow, and a run reads it at every step.
  const env = { ...process.env };
  const interruption = listenForSignals();
  try {
    const { status } = await runSuites(paths, settingsFrom(flags), {
      cwd: process.cwd(),
      env,
      executable: process.argv[1] ?? 'krait',
      write: (text) => stdout.write(text),
      colors: picocolors.createColors(wantsColor(env, stdout.isTTY === true)),
      signal: interruption.signal,
    });
    process.exitCode = interruption.exitStatus() ?? (status === 'PASS' ? EXIT_PASSED : EXIT_FAILED);
  } catch (error) {
    const colors = picocolors.createColors(wantsColor(env, stderr.isTTY === true));
    const diagnostics = error instanceof DiagnosticError ? error.diagnostics : [runError(messageOf(error))];
    stderr.write(diagnostics.map((diagnostic) => `${renderDiagnostic(diagnostic, colors)}\n`).join('\n'));
    process.exitCode = interruption.exitStatus() ?? EXIT_FAILED;
  }
}

function settingsFrom(flags: Flags): SettingsSource {
  const options: Partial<Options> = {
    format: flags.format,
    output_dir: flags.outputDir,
    lib_dir: flags.libDir,
    stop_on_failure: flags.stopOnFailure,
    html_report: flags.htmlReport,
    strict: flags.strict,
    verbosity: flags.verbosity ?? flags.verbose,
  };
  const files = (flags.varFromFile ?? []).flatMap((list) => list.split(',')).filter((path) => path !== '');
  return {
    options: Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)),
    assignments: (flags.var ?? []).filter((text) => text !== '').map((text) => ({ text })),
    variableFiles: files.map((text) => ({ text })),
    secrets: [],
  };
}
