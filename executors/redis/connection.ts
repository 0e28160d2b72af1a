import { isIP } from 'node:net';
import { createClient, ErrorReply, SocketClosedUnexpectedlyError } from '@redis/client';
import type { StepContext } from '../../src/contract/executor.ts';
import { trustedAuthorities } from '../../src/net/trust.ts';
import type { Value } from '../../src/values/value.ts';
import type { Address } from './address.ts';
import { TYPE_MAPPING, valueOfReply } from './replies.ts';

const CONNECT_TIMEOUT_MS = 10_000;

export function isErrorReply(error: unknown): boolean {
  return error instanceof ErrorReply;
}

export class Connection {
  readonly #client;
  readonly #closing = new AbortController();

  constructor({ host, port, isSecure, username, password, database }: Address, env: StepContext['env']) {
    // The client would otherwise reconnect for ever, and its own timeout does not cover the handshake.
    const socket = { host, port, reconnectStrategy: false, connectTimeout: 0, signal: this.#closing.signal } as const;
    const servername = isIP(host) ? undefined : host;
    this.#client = createClient({
      socket: isSecure ? { ...socket, tls: true, servername, ca: trustedAuthorities(env) } : socket,
      username,
      password,
      database,
      disableClientInfo: true,
    });
    // Each error also rejects the call that met it.
    this.#client.on('error', () => {});
  }

  /** Waits until the server answers. Any reply to PING will do, since a user may not be allowed to send it. */
  async greet(signal: AbortSignal): Promise<void> {
    const timer = setTimeout(() => this.close(new Error('no answer within 10 s')), CONNECT_TIMEOUT_MS);
    try {
      if (!this.#client.isOpen) await this.#until(signal, () => this.#client.connect());
      await this.send(['PING'], signal).catch((error: unknown) => {
        if (!isErrorReply(error)) throw error;
      });
    } catch (error) {
      this.close();
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }

  async send(words: readonly string[], signal: AbortSignal): Promise<Value> {
    return valueOfReply(
      await this.#until(signal, () => this.#client.sendCommand(words, { typeMapping: TYPE_MAPPING })),
    );
  }

  close(reason?: unknown): void {
    this.#closing.abort(reason);
    if (this.#client.isOpen) this.#client.destroy();
  }

  /** Closing is the only way to stop a command that blocks. */
  async #until<Result>(signal: AbortSignal, work: () => Promise<Result>): Promise<Result> {
    const stop = () => this.close(signal.reason);
    signal.throwIfAborted();
    signal.addEventListener('abort', stop);
    try {
      return await work();
    } catch (error) {
      this.#closing.signal.throwIfAborted();
      throw error instanceof SocketClosedUnexpectedlyError ? new Error('the server closed the connection') : error;
    } finally {
      signal.removeEventListener('abort', stop);
    }
  }
}
