import pg from 'pg';
import { InputError } from '../../../src/contract/executor.ts';
import { within } from '../../../src/net/deadline.ts';
import { describeNetworkError } from '../../../src/net/network-error.ts';
import { messageOf } from '../../../src/support/errors.ts';
import { Link } from './link.ts';
import { describeServer, type Server, type Settings } from './settings.ts';

type Target = Settings['target'];

const CANNOT_CONNECT_NOW = '57P03';

/** What is true on a server of each kind. */
const CONDITIONS: Partial<Record<Target, string>> = {
  'read-write': "current_setting('transaction_read_only') = 'off'",
  'read-only': "current_setting('transaction_read_only') = 'on'",
  primary: 'NOT pg_is_in_recovery()',
  standby: 'pg_is_in_recovery()',
};

/** Finds the first server of an address that answers and is of the wanted kind. */
export class Dialer {
  readonly #settings: Settings;
  readonly #stopped = new AbortController();
  #trying: Link | undefined;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  async dial(): Promise<Link> {
    const { target } = this.#settings;
    if (target !== 'prefer-standby') return this.#dialAny(target);
    return this.#dialAny('standby').catch(() => this.#dialAny('any'));
  }

  /** Ends the link that was made or is being made, and tries no other. */
  destroy(): void {
    this.#stopped.abort();
    this.#trying?.destroy();
  }

  async #dialAny(target: Target): Promise<Link> {
    const { servers, connectTimeoutMs } = this.#settings;
    const limits = { signal: this.#stopped.signal, timeoutMs: servers.length === 1 ? 0 : connectTimeoutMs };
    const causes: string[] = [];
    for (const server of servers) {
      try {
        return await within(limits, () => this.#dialOne(server, target));
      } catch (error) {
        this.#trying?.destroy();
        // As in libpq, a server that refuses the login ends the search.
        const isRefusal = error instanceof pg.DatabaseError && error.code !== CANNOT_CONNECT_NOW;
        if (servers.length === 1 || isRefusal || error instanceof InputError) throw error;
        causes.push(`${describeServer(server)}: ${describeNetworkError(error)}`);
      }
    }
    throw new Error(causes.join('; '));
  }

  async #dialOne(server: Server, target: Target): Promise<Link> {
    const link = new Link(server, this.#settings);
    this.#trying = link;
    try {
      await link.connect();
    } catch (error) {
      if (!messageOf(error).includes('does not support SSL')) throw error;
      if (!server.tls?.isOptional) throw new Error('the server has no TLS; add sslmode=disable to the dsn');
      link.destroy();
      return this.#dialOne({ ...server, tls: undefined }, target);
    }
    const condition = CONDITIONS[target];
    if (condition && (await link.client.query(`SELECT WHERE ${condition}`)).rowCount === 0) {
      throw new Error(`the server is not ${target}, which target_session_attrs asks for`);
    }
    return link;
  }
}
