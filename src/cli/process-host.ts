import picocolors from 'picocolors';
import { wantsColor } from '../config/environment.ts';
import type { Host } from '../contract/host.ts';
import { renderError } from '../diagnostics/render.ts';
import type { Secrets } from '../report/secrets/secrets.ts';
import { BatchedOutput } from './batched-output.ts';
import { EXIT_FAILED, EXIT_PASSED } from './exit-status.ts';
import { listenForInterruption } from './interruption.ts';

/** Takes the secrets that an uncaught error must not show. */
type Conceal = (secrets: Secrets) => void;

/** Runs a command with this process as its host. The command says whether it passed. */
export async function asCommand(command: (host: Host, conceal: Conceal) => Promise<boolean>): Promise<void> {
  const { stdout, stderr } = process;
  // Node warns at the eleventh listener, and a first run has ten of Krait's own for the exit.
  process.setMaxListeners(20);
  // Reading process.env is slow, and a run reads it at every step.
  const env = { ...process.env };
  const colorsOf = ({ isTTY }: NodeJS.WriteStream) => picocolors.createColors(wantsColor(env, isTTY === true));
  const output = new BatchedOutput(stdout);
  const complain = (error: unknown) => {
    output.flush();
    stderr.write(renderError(error, colorsOf(stderr)));
  };
  let secrets: Secrets | undefined;
  const conceal: Conceal = (ofRun) => {
    secrets = ofRun;
  };
  const interruption = listenForInterruption((message) => complain(new Error(secrets?.hideInText(message) ?? message)));
  const host: Host = {
    cwd: process.cwd(),
    env,
    executable: process.argv[1] ?? 'krait',
    write: stdout.isTTY ? (text) => stdout.write(text) : output.write,
    colors: colorsOf(stdout),
    terminal: stdout.isTTY && env.TERM !== 'dumb' ? stdout : undefined,
    signal: interruption.signal,
    onSecondSignal: interruption.onSecondSignal,
    uncaughtErrors: interruption.uncaughtErrors,
  };

  const hasPassed = await command(host, conceal).catch((error: unknown) => void complain(error));
  output.flush();
  process.exitCode = interruption.end() ?? (hasPassed ? EXIT_PASSED : EXIT_FAILED);
  // A user's app or plugin may have left a timer or a server behind.
  stdout.write('', () => stderr.write('', () => setTimeout(() => process.exit(), 100).unref()));
}
