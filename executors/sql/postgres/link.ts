import { isIP } from 'node:net';
import pg from 'pg';
import { type BackendKey, cancelQuery } from './cancel.ts';
import type { Server, Settings } from './settings.ts';

/** Keeps every cell as the server's text, since pg's own parsers round numbers and read times in the machine's zone. */
const AS_TEXT = { getTypeParser: () => (text: string) => text } as pg.CustomTypesConfig;

const NO_BINDING = 'channel_binding=require needs TLS and a login with SCRAM, which this server did not offer';

/** A client for one server, and what that server has said of the session. */
export class Link {
  readonly client: pg.Client;
  readonly #server: Server;
  readonly #demandsBinding: boolean;
  #offersBinding = false;
  #hasProvedItself = false;
  key: BackendKey | undefined;
  timeZone = '';
  statementsDone = 0;
  hasCopiedOut = false;

  constructor(server: Server, settings: Settings) {
    const { host, address, port, tls } = server;
    const { user, startup, channelBinding, keepAlive, keepAliveIdleMs } = settings;
    this.#server = server;
    this.#demandsBinding = channelBinding === 'require';
    const config = {
      host: address ?? host,
      port,
      user,
      password: async () => this.#providePassword(),
      ssl: tls ? { ...tls.options(), ...(isIP(host) ? {} : { servername: host }) } : false,
      sslnegotiation: tls?.negotiation ?? 'postgres',
      enableChannelBinding: tls !== undefined && channelBinding !== 'disable',
      types: AS_TEXT,
      keepAlive,
      keepAliveInitialDelayMillis: keepAliveIdleMs,
    };
    this.client = new pg.Client(config);
    // pg sends only the few settings it knows, and connection poolers refuse others that are packed into `options`.
    Object.assign(this.client, { getStartupConf: () => startup });
    // The event can be ignored, since a lost connection also fails the query that is running, or the next one.
    this.client.on('error', () => {});
    this.#listen(this.client.connection);
  }

  async connect(): Promise<void> {
    await this.client.connect();
    if (this.#demandsBinding && !this.#hasProvedItself) throw new Error(NO_BINDING);
  }

  async cancel(signal: AbortSignal): Promise<void> {
    if (this.key) await cancelQuery(this.key, this.#server, signal);
  }

  destroy(): void {
    this.client.connection.stream.destroy();
  }

  /** pg binds the channel where it can, and otherwise logs in all the same. */
  #providePassword(): string {
    if (this.#demandsBinding && !this.#offersBinding) throw new Error(NO_BINDING);
    if (!this.#server.password) throw new Error('the server wants a password, and there is none');
    return this.#server.password;
  }

  #listen(connection: pg.Connection): void {
    connection.on('authenticationSASL', ({ mechanisms }: { mechanisms: string[] }) => {
      this.#offersBinding = this.#server.tls !== undefined && mechanisms.includes('SCRAM-SHA-256-PLUS');
    });
    connection.on('authenticationSASLFinal', () => {
      this.#hasProvedItself = true;
    });
    connection.on('backendKeyData', (key: BackendKey) => {
      this.key = key;
    });
    connection.on('parameterStatus', (status: { parameterName: string; parameterValue: string }) => {
      if (status.parameterName === 'TimeZone') this.timeZone = status.parameterValue;
    });
    connection.on('commandComplete', () => this.statementsDone++);
    connection.on('copyOutResponse', () => {
      this.hasCopiedOut = true;
    });
  }
}
