import { randomUUID } from 'node:crypto';
import { InputError, StepError } from '../../src/contract/executor.ts';
import { quoteForShell } from '../../src/values/text.ts';

/** Blank lines or comments at the start would leave sudo without a command, and the next line would run without sudo. */
const LEADING_BLANKS_AND_COMMENTS = /^(?:[ \t]*(?:#[^\n]*)?\r?\n)+/;

/** Answers sudo's question for a password, once. */
export class Sudo {
  /** The prompt is random, so that no output of the command can be mistaken for it. */
  readonly #prompt = `sudo-${randomUUID()}`;
  readonly #user: string;
  readonly #password: string;
  #hasAnswered = false;

  constructor(user: string, password: string) {
    if (/[\r\n]/.test(password)) throw new InputError("sudo's password must be one line", 'sudopassword');
    this.#user = user;
    this.#password = password;
  }

  /** As in Venom, the shell reads the whole line, so what follows a `;`, a `|` or a line break is outside sudo. */
  wrap(command: string): string {
    const script = command.replace(LEADING_BLANKS_AND_COMMENTS, '');
    return `TERM=xterm-mono sudo -S -p ${this.#prompt} -u ${quoteForShell(this.#user)} ${script}`;
  }

  /** What to type, if the output so far ends in the prompt. */
  answerTo(chunks: readonly Buffer[]): string | StepError | undefined {
    // At worst each byte of the prompt came on its own.
    const latest = chunks.slice(-this.#prompt.length).map((chunk) => chunk.subarray(-this.#prompt.length));
    if (!Buffer.concat(latest).toString().endsWith(this.#prompt)) return undefined;
    if (this.#password === '') return new StepError('sudo asks for a password; give "sudopassword"', { place: 'sudo' });
    if (this.#hasAnswered) return new StepError('sudo refused the password', { place: 'sudo' });
    this.#hasAnswered = true;
    return `${this.#password}\n`;
  }
}
