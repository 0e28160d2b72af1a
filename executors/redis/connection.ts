import { isIP } from 'node:net';
import { createClient, ErrorReply, SocketClosedUnexpectedlyError } from '@redis/client';
import { Deadline } from '../../src/net/deadline.ts';
import type { HostAndPort } from '../../src/net/host-and-port.ts';
import type { SharedTls } from '../../src/net/tls.ts';
import { CLOSED_BY_SERVER } from '../shared/conversation.ts';
import { DEFAULT_CONNECT_TIMEOUT_MS } from '../shared/database/limits.ts';
import type { Login } from './address.ts';
import { TYPE_MAPPING } from './replies.ts';

export interface Endpoint {
  readonly server: HostAndPort;
  readonly login: Login;
  readonly database: number;
  readonly tls: SharedTls | undefined;
}

export function isErrorReply(error: unknown): boolean {
  return error instanceof ErrorReply;
}

export class Connection {
  readonly endpoint: Endpoint;
  readonly #client;
  readonly #closing = new AbortController();

  constructor(endpoint: Endpoint) {
    this.endpoint = endpoint;
    const { server, login, database, tls } = endpoint;
    const { host, port } = server;
    // The client would otherwise reconnect for ever, and its own timeout does not cover the handshake.
    const socket = { host, port, reconnectStrategy: false, connectTimeout: 0, signal: this.#closing.signal } as const;
    const servername = isIP(host) ? undefined : host;
    const trust = tls && { secureContext: tls.secureContext, rejectUnauthorized: tls.rejectUnauthorized };
    this.#client = createClient({
      socket: trust ? { ...socket, tls: true, servername, ...trust } : socket,
      ...login,
      database,
      disableClientInfo: true,
    });
    // The event can be ignored, since each error also rejects the call that met it.
    this.#client.on('error', () => {});
  }

  /** Connects if need be, and waits until the server answers. */
  async waitUntilReady(signal: AbortSignal): Promise<void> {
    const deadline = new Deadline({ signal, timeoutMs: DEFAULT_CONNECT_TIMEOUT_MS });
    try {
      if (!this.#client.isOpen) await this.#closingOnAbort(deadline.signal, () => this.#client.connect());
      await this.ping(deadline.signal);
    } catch (error) {
      this.close();
      throw error;
    } finally {
      deadline.cancel();
    }
  }

  /** Any reply will do, since a user may not be allowed to send PING. */
  async ping(signal: AbortSignal): Promise<void> {
    await this.send(['PING'], signal).catch((error: unknown) => {
      if (!isErrorReply(error)) throw error;
    });
  }

  /** Gives the reply in the types of `TYPE_MAPPING`. */
  send(words: readonly (string | Buffer)[], signal: AbortSignal): Promise<unknown> {
    return this.#closingOnAbort(signal, () => this.#client.sendCommand(words, { typeMapping: TYPE_MAPPING }));
  }

  /** Resolves once the server has confirmed the subscription. */
  subscribe(kind: 'subscribe' | 'pSubscribe', name: string, deliver: (body: Buffer, channel: Buffer) => void) {
    return this.#client[kind](name, deliver, true);
  }

  onLoss(listener: (reason: unknown) => void): void {
    this.#client.on('error', (error) => listener(plainError(error)));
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
      throw plainError(error);
    } finally {
      signal.removeEventListener('abort', stop);
    }
  }
}

function plainError(error: unknown): unknown {
  return error instanceof SocketClosedUnexpectedlyError ? new Error(CLOSED_BY_SERVER) : error;
}
