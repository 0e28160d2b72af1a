import { isIP } from 'node:net';
import { createClient, ErrorReply, SocketClosedUnexpectedlyError } from '@redis/client';
import type { StepContext } from '../../src/contract/executor.ts';
import { Deadline } from '../../src/net/deadline.ts';
import { trustedAuthorities } from '../../src/net/trust.ts';
import type { Value } from '../../src/values/value.ts';
import { DEFAULT_CONNECT_TIMEOUT_MS } from '../shared/database/limits.ts';
import type { Address } from './address.ts';
import { TYPE_MAPPING, valueOfReply } from './replies.ts';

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
    // The event can be ignored, since each error also rejects the call that met it.
    this.#client.on('error', () => {});
  }

  /** Waits until the server answers. Any reply to PING will do, since a user may not be allowed to send it. */
  async waitUntilReady(signal: AbortSignal): Promise<void> {
    const deadline = new Deadline({ signal, timeoutMs: DEFAULT_CONNECT_TIMEOUT_MS });
    try {
      if (!this.#client.isOpen) await this.#closingOnAbort(deadline.signal, () => this.#client.connect());
      await this.send(['PING'], deadline.signal).catch((error: unknown) => {
        if (!isErrorReply(error)) throw error;
      });
    } catch (error) {
      this.close();
      throw error;
    } finally {
      deadline.cancel();
    }
  }

  async send(words: readonly string[], signal: AbortSignal): Promise<Value> {
    return valueOfReply(
      await this.#closingOnAbort(signal, () => this.#client.sendCommand(words, { typeMapping: TYPE_MAPPING })),
    );
  }

  close(reason?: unknown): void {
    this.#closing.abort(reason);
    if (this.#client.isOpen) this.#client.destroy();
  }

  /** Closes the connection if the signal fires during the work, since nothing else stops a command that blocks. */
  async #closingOnAbort<Result>(signal: AbortSignal, work: () => Promise<Result>): Promise<Result> {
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
