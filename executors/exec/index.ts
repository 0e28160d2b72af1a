import { defineExecutor, InputError, type StepContext } from '../../src/contract/executor.ts';
import { now } from '../../src/support/clock.ts';
import { MAX_DATA_BYTES, MIB } from '../../src/support/limits.ts';
import { readJsonTwin } from '../../src/values/json/twin.ts';
import type { Mapping } from '../../src/values/value.ts';
import { withhold } from '../../src/values/withheld.ts';
import { ProcessGroups } from './groups.ts';
import { decodeOutput, describeExit, type Output, type ProcessResult, runProcess, startProcess } from './process.ts';
import type { Ready } from './ready.ts';
import { ScratchFolder } from './scratch.ts';
import { scriptCommand, withErrexit } from './script.ts';
import { ScriptStarter } from './script-starter.ts';
import { tidy } from './tidy.ts';

interface Input {
  script?: string;
  command?: string[];
  errexit?: boolean;
  stdin?: string;
  env?: Record<string, string>;
  max_mib?: number;
  background?: boolean;
  ready?: Ready;
}

const DEFAULT_MAX_MIB = MAX_DATA_BYTES / MIB;

const SCRATCH = {
  scope: 'run',
  open: () => new ScratchFolder(),
  close: (scratch: ScratchFolder) => scratch.remove(),
} as const;
const GROUPS = {
  scope: 'run',
  open: () => new ProcessGroups(),
  close: (groups: ProcessGroups) => groups.close(),
} as const;
const STARTER = {
  scope: 'run',
  open: () => new ScriptStarter(),
  close: (starter: ScriptStarter) => starter.close(),
} as const;

export default defineExecutor<Input>({
  name: 'exec',
  description: 'Runs a script or a command in the folder of the suite.',
  input: {
    type: 'object',
    properties: {
      script: { type: 'string', description: 'A script for /bin/sh or for its #! line; on Windows, for PowerShell.' },
      command: { type: 'array', items: { type: 'string' }, description: 'A program and its arguments; no shell.' },
      errexit: { type: 'boolean', description: 'Stop a shell script at its first failing command.' },
      stdin: { type: 'string', description: 'Text for the standard input.' },
      env: {
        type: 'object',
        additionalProperties: { type: 'string' },
        description: 'More environment variables: the safe way to hand data to a script.',
      },
      max_mib: {
        type: 'number',
        description: `The most that each output stream may hold, in MiB; ${DEFAULT_MAX_MIB} by default.`,
      },
      background: { type: 'boolean', description: 'Leave it running until its case, suite or context ends.' },
      ready: {
        type: 'object',
        properties: {
          url: { type: 'string', description: 'An address that answers with a status below 500.' },
          port: { type: 'integer', description: 'A port on this machine that takes connections.' },
          log: { type: 'string', description: 'A text or a pattern in its output.' },
          reuse: {
            type: 'boolean',
            description: 'If the url or port already answers, use that service and leave it running.',
          },
        },
        description: 'What to wait for after starting it in the background.',
      },
    },
  },
  defaultAssertions: ['result.code ShouldEqual 0'],
  writesFiles: true,
  resultFields: ['code', 'systemout', 'systemoutjson', 'systemerr', 'systemerrjson', 'err', 'timeseconds', 'pid'],
  payload: {
    status: { field: 'code', good: '0', bad: '1', isGood: (code) => code === '0' },
    data: 'systemoutjson',
    text: 'systemout',
  },

  title: commandLineOf,
  inspect: refuseReadyWithoutBackground,

  async run(input, context) {
    if (input.script && input.command?.length) throw new InputError('give "script" or "command", not both', 'command');
    if (!input.script && !input.command?.length) throw new InputError('an exec step needs "script" or "command"');
    refuseReadyWithoutBackground(input);

    const started = now();
    const { outcome, pid } = await execute(input, context);
    const timeseconds = (now() - started) / 1000;
    if (outcome.err !== '') context.warn(outcome.err, input.script ? 'script' : 'command');

    return buildResult(outcome, timeseconds, pid);
  },
});

/** The command, or the first line of the script that does something. */
function commandLineOf({ script, command }: Input): string | undefined {
  return script ? /^[ \t]*(?!#|set [-+])(\S.*)/m.exec(script)?.[1] : command?.join(' ');
}

function refuseReadyWithoutBackground({ ready, background }: Input): void {
  if (ready && !background) throw new InputError('ready needs "background: true"', 'ready');
}

async function execute(input: Input, context: StepContext): Promise<{ outcome: ProcessResult; pid?: number | null }> {
  const { script, command = [], stdin, background, ready } = input;
  const { workdir: cwd, signal } = context;
  const scratch = await context.resource('exec:scratch', SCRATCH);
  const groups = await context.resource('exec:groups', GROUPS);
  const starter = await context.resource('exec:starter', STARTER);
  const code = script && input.errexit ? withErrexit(script, process.platform) : script;
  const scriptPath = code ? scratch.write(code, process.platform === 'win32' ? '.ps1' : '') : undefined;
  const argv = script && scriptPath ? scriptCommand(script, scriptPath, process.platform) : command;
  const env = input.env ? { ...context.env, ...input.env } : context.env;
  const launch = { argv, stdin, cwd, env, signal, scratch, groups, maxMib: input.max_mib ?? DEFAULT_MAX_MIB };
  // A service may read its script at any time, so the file stays until the run ends.
  if (background)
    return (await import('./background.ts')).startInBackground(
      { name: commandLineOf(input) ?? 'the service', launch, ready },
      context,
    );

  try {
    const output: Output = [[], []];
    // A step that times out is explained before its process has ended.
    context.explain(() => describeOutput(...decodeOutput(output), ' so far'));
    const outcome = await runProcess(launch, output, script ? starter.start : startProcess);
    context.explain(() => [describeExit(outcome), ...describeOutput(outcome.stdout, outcome.stderr)]);
    signal.throwIfAborted();
    return { outcome };
  } finally {
    if (scriptPath) scratch.discard(scriptPath);
  }
}

function describeOutput(stdout: string, stderr: string, when = ''): string[] {
  const streams = Object.entries({ stdout, stderr }).filter(([, text]) => text.trim() !== '');
  return streams.map(([name, text]) => `${name}${when}: ${text.trimEnd()}`);
}

function buildResult(outcome: ProcessResult, timeseconds: number, pid: number | null | undefined): Mapping {
  const { code, err } = outcome;
  const [systemout, systemerr] = [tidy(outcome.stdout), tidy(outcome.stderr)];
  const outTwin = readJsonTwin(systemout, 'the standard output');
  const errTwin = readJsonTwin(systemerr, 'the standard error');
  // As in Venom, output that is no JSON gives empty text.
  const result = {
    systemout,
    systemoutjson: outTwin.value === undefined ? '' : outTwin.value,
    systemerr,
    systemerrjson: errTwin.value === undefined ? '' : errTwin.value,
    err,
    code: String(code),
    timeseconds,
    ...(pid !== undefined && { pid }),
  };
  withhold(result, ['systemoutjson'], outTwin.withheld);
  withhold(result, ['systemerrjson'], errTwin.withheld);
  if (err !== '') withhold(result, ['systemout', 'systemoutjson', 'systemerr', 'systemerrjson'], { reason: err });
  return result;
}
