import { connect, type Socket } from 'node:net';
import { constants } from 'node:os';
import type * as Ssh2 from 'ssh2';
import type { HostAndPort } from '../../src/net/host-and-port.ts';
import { describeSize, MAX_DATA_BYTES } from '../../src/support/limits.ts';
import type { KnownHost } from './known-hosts.ts';
import type { Login } from './login.ts';
import type { Sudo } from './sudo.ts';

/** Some machines allow sudo only on a terminal. */
const TERMINAL: Ssh2.PseudoTtyOptions = { term: 'xterm', rows: 40, cols: 80, modes: { ECHO: 0 } };

export interface CommandResult {
  readonly code: number;
  readonly stdout: string;
  readonly stderr: string;
}

/** One connection, which runs one command. */
export class SshConnection {
  readonly #client: Ssh2.Client;
  #socket: Socket | undefined;
  #running: Ssh2.ClientChannel | undefined;
  /** Rejects whatever is being waited for. */
  #fail: (error: unknown) => void = () => {};

  constructor(client: Ssh2.Client) {
    this.#client = client;
    client.on('error', (error) => this.#fail(error));
  }

  open({ host, port }: HostAndPort, login: Login, known: KnownHost | undefined): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#fail = reject;
      // Open the socket here, since one that ssh2 opens would wait for the server to close it.
      this.#socket = connect({ host, port, noDelay: true });
      this.#socket.on('error', (error) => this.#fail(error));
      this.#socket.on('end', () => this.#fail(new Error('the server closed the connection')));
      const hostVerifier = (key: Buffer) => {
        const objection = known?.objectionTo(key);
        if (objection) reject(objection);
        return !objection;
      };
      const algorithms = known && { serverHostKey: known.algorithms };
      this.#client.on('ready', resolve);
      this.#client.connect({ sock: this.#socket, ...login, hostVerifier, algorithms, readyTimeout: 0 });
    });
  }

  run(command: string, sudo: Sudo | undefined): Promise<CommandResult> {
    return new Promise((resolve, reject) => {
      this.#fail = reject;
      this.#client.exec(sudo?.wrap(command) ?? command, sudo ? { pty: TERMINAL } : {}, (error, channel) => {
        if (error) reject(error);
        else this.#waitForEnd(channel, sudo).then(resolve, reject);
      });
    });
  }

  /** Without a terminal, a command outlives its connection unless it is killed. */
  close(): void {
    if (this.#running && this.#socket?.writable) this.#kill(this.#running);
    this.#client.end();
    this.#socket?.destroy();
  }

  async #waitForEnd(channel: Ssh2.ClientChannel, sudo: Sudo | undefined): Promise<CommandResult> {
    this.#running = channel;
    const stdout = this.#collect(channel);
    const stderr = this.#collect(channel.stderr);
    if (sudo) channel.on('data', () => this.#answerSudo(sudo, channel, stdout));
    else channel.eof();

    const errorsRead = new Promise((done) => channel.stderr.on('end', done));
    const code = await new Promise<number | undefined>((done) => {
      channel.on('close', (status?: number | null, signal?: NodeJS.Signals) => done(exitCodeOf(status, signal)));
    });
    this.#running = undefined;
    if (code === undefined) throw new Error('the server closed the connection before the command had ended');
    await errorsRead;
    return { code, stdout: Buffer.concat(stdout).toString(), stderr: Buffer.concat(stderr).toString() };
  }

  #collect(stream: NodeJS.ReadableStream): Buffer[] {
    const chunks: Buffer[] = [];
    let size = 0;
    stream.on('data', (chunk: Buffer) => {
      size += chunk.length;
      chunks.push(chunk);
      if (size > MAX_DATA_BYTES) this.#fail(new Error(`it printed more than ${describeSize(MAX_DATA_BYTES)}`));
    });
    return chunks;
  }

  #answerSudo(sudo: Sudo, channel: Ssh2.ClientChannel, stdout: Buffer[]): void {
    const answer = sudo.answerTo(stdout);
    if (answer instanceof Error) this.#fail(answer);
    if (typeof answer !== 'string') return;
    // Drop the output so far, which is sudo's and not the command's.
    stdout.length = 0;
    channel.write(answer);
  }

  /** ssh2 sends no signal once the command's input has ended, although the protocol allows it. */
  #kill(channel: Ssh2.ClientChannel): void {
    Object.assign(channel.outgoing as object, { state: 'open' });
    channel.signal('KILL');
  }
}

/** As in a shell, a signal gives 128 plus its number. */
function exitCodeOf(status: number | null | undefined, signal: NodeJS.Signals | undefined): number | undefined {
  return status ?? (signal ? 128 + (constants.signals[signal] ?? 0) : undefined);
}
