import { defineExecutor, InputError, type StepContext } from '../../src/contract/executor.ts';
import { parseLeadingJson } from '../../src/values/json-parse.ts';
import type { Value } from '../../src/values/value.ts';
import { type Ending, runProcess } from './process.ts';
import { Scratch } from './scratch.ts';
import { scriptCommand } from './script.ts';

interface Input {
  script?: string;
  command?: string[];
  stdin?: string;
  env?: Record<string, string>;
}

/** What Venom replaces with a space: control characters other than white space, and invisible ones. */
const UNPRINTABLE = /[^\P{C}\t-\r\x85]/gu;

export default defineExecutor<Input>({
  name: 'exec',
  description: 'Runs a script or a command in the folder of the suite.',
  input: {
    type: 'object',
    properties: {
      script: { type: 'string', description: 'A script for /bin/sh or for its #! line; on Windows, for PowerShell.' },
      command: { type: 'array', items: { type: 'string' }, description: 'A program and its arguments; no shell.' },
      stdin: { type: 'string', description: 'Text for the standard input.' },
      env: {
        type: 'object',
        additionalProperties: { type: 'string' },
        description: 'More environment variables: the safe way to hand data to a script.',
      },
    },
  },
  defaultAssertions: ['result.code ShouldEqual 0'],

  async run(input, context) {
    if (input.script && input.command?.length) throw new InputError('give "script" or "command", not both', 'command');
    if (!input.script && !input.command?.length) throw new InputError('an exec step needs "script" or "command"');

    const started = performance.now();
    const ending = await execute(input, context);
    const timeseconds = (performance.now() - started) / 1000;
    if (ending.err !== '') context.warn(ending.err, input.script ? 'script' : 'command');

    const systemout = tidy(ending.stdout);
    const systemerr = tidy(ending.stderr);
    const { code, err } = ending;
    return {
      systemout,
      systemoutjson: jsonIn(systemout),
      systemerr,
      systemerrjson: jsonIn(systemerr),
      err,
      code: String(code),
      timeseconds,
    };
  },
});

async function execute({ script, command = [], stdin, env }: Input, context: StepContext): Promise<Ending> {
  const { workdir, signal } = context;
  const scratch = await context.resource('exec:scratch', {
    scope: 'run',
    open: () => new Scratch(),
    close: (opened) => opened.remove(),
  });
  const scriptPath = script ? scratch.write(script, process.platform === 'win32' ? '.ps1' : '') : undefined;
  try {
    const argv = script && scriptPath ? scriptCommand(script, scriptPath, process.platform) : command;
    const fullEnv = env ? { ...context.env, ...env } : context.env;
    const ending = await runProcess({ argv, stdin, cwd: workdir, env: fullEnv, signal, scratch });
    context.explain(() => explain(ending));
    signal.throwIfAborted();
    return ending;
  } finally {
    if (scriptPath) scratch.discard(scriptPath);
  }
}

function explain({ code, killedBy, err, stdout, stderr }: Ending): string[] {
  const end = killedBy ? `the process was ended by ${killedBy}` : `exit status ${code}`;
  const output = [`stdout: ${stdout}`, `stderr: ${stderr}`].map((text) => text.trimEnd());
  return [err || end, ...output.filter((text) => !/^std...:$/.test(text))];
}

function tidy(output: string): string {
  let end = output.length;
  while (output[end - 1] === '\n') end--;
  return output.slice(0, end).replace(UNPRINTABLE, ' ');
}

/** Output that is no JSON gives empty text, as in Venom. */
function jsonIn(output: string): Value {
  const data = parseLeadingJson(output);
  return data === undefined ? '' : data;
}
