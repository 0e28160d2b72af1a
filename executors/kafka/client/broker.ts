import { isIP } from 'node:net';
import type { ConnectionOptions as TlsOptions } from 'node:tls';
import { type API, apiVersionsV3, Connection, protocolAPIsById, type saslHandshakeV1 } from '@platformatic/kafka';
import { formatHostAndPort } from '../../../src/net/host-and-port.ts';
import { LONGEST_TIMER } from '../../../src/values/duration.ts';
import { type Mechanism, PASSWORD_MECHANISMS } from '../input.ts';
import type { Address, Login } from '../settings.ts';
import { BrokerError, isHangUp, responseIn, toBrokerError } from './errors.ts';

const CLIENT_NAME = 'krait';
const CONNECT_TIMEOUT_MS = 10_000;
const TLS_GUESS = 'it may not take TLS on this port, or may want a client certificate that it trusts';

export interface Security {
  readonly tls?: TlsOptions;
  readonly login?: Login;
}

/** One connection to one broker. Once it is closed, from either side, it stays so. */
export class Broker {
  readonly ready: Promise<void>;
  readonly #address: Address;
  readonly #security: Security;
  #connection: Connection;
  #supported: readonly apiVersionsV3.ApiVersionsResponseApi[] = [];
  #hasAnswered = false;
  #closedBecause: Error | undefined;

  constructor(address: Address, security: Security) {
    this.#address = address;
    this.#security = security;
    this.#connection = this.#createConnection(security.login?.mechanism ?? 'PLAIN');
    this.ready = this.#open().catch((error: unknown) => {
      const failure = this.#explain(error, `cannot connect to ${formatHostAndPort(address)}`);
      this.close(failure);
      throw failure;
    });
  }

  get isUsable(): boolean {
    return this.#closedBecause === undefined && this.#connection.status !== 'closed';
  }

  async request<Request extends unknown[], Response>(
    api: API<Request, Response>,
    ...fields: Request
  ): Promise<Response> {
    await this.ready;
    try {
      this.#checkSupport(api.key, api.version);
      const response = await api.async(this.#connection, ...fields);
      this.#hasAnswered = true;
      return response;
    } catch (error) {
      throw this.#explain(error, formatHostAndPort(this.#address));
    }
  }

  /** Whatever is waiting for the broker fails with `reason`. */
  close(reason = new Error('the connection was closed')): void {
    this.#closedBecause ??= reason;
    this.#dropConnection();
  }

  #dropConnection(): void {
    // The client's `close` stops its timers, but would wait for a broker that has stopped reading.
    this.#connection.close(() => {});
    this.#connection.socket?.destroy();
  }

  #createConnection(mechanism: Mechanism): Connection {
    const { tls, login } = this.#security;
    const connection = new Connection(CLIENT_NAME, {
      connectTimeout: CONNECT_TIMEOUT_MS,
      // The step's deadline ends a request, so the client's own timer must not.
      requestTimeout: LONGEST_TIMER,
      tls,
      tlsServerName: isIP(this.#address.host) === 0,
      sasl: login && {
        ...login,
        mechanism,
        authBytesValidator: mechanism === 'OAUTHBEARER' ? checkTokenAnswer : undefined,
      },
    });
    // An error also fails the request that it hits, which reports it.
    return connection.on('error', () => {});
  }

  async #open(): Promise<void> {
    const connect = async () => this.#connection.connect(this.#address.host, this.#address.port);
    await connect().catch((error: unknown) => {
      const mechanism = this.#mechanismOfferedIn(error);
      this.#dropConnection();
      this.#connection = this.#createConnection(mechanism);
      return connect();
    });
    this.#supported = (await apiVersionsV3.api.async(this.#connection, CLIENT_NAME, '1')).apiKeys;
  }

  /** A broker that refuses a SASL mechanism lists those that it has. */
  #mechanismOfferedIn(error: unknown): Mechanism {
    const offered = responseIn<saslHandshakeV1.SaslHandshakeResponse>(error)?.mechanisms;
    if (!offered || this.#closedBecause) throw error;
    if (offered.length === 0) throw new Error('this port takes no SASL login');
    const wanted = this.#security.login?.mechanism;
    const usable = wanted ? undefined : PASSWORD_MECHANISMS.find((mechanism) => offered.includes(mechanism));
    if (usable) return usable;
    throw new Error(
      `the broker offers SASL ${offered.join(', ')}, and not ${wanted ?? PASSWORD_MECHANISMS.join(', ')}`,
    );
  }

  /** Checks before sending, since a broker hangs up without a reason on a request that it does not know. */
  #checkSupport(key: number, version: number): void {
    const range = this.#supported.find(({ apiKey }) => apiKey === key);
    if (range && range.minVersion <= version && version <= range.maxVersion) return;
    throw new Error(`the broker lacks version ${version} of ${protocolAPIsById[key]}, which Kafka has since 3.0`);
  }

  #explain(error: unknown, subject: string): BrokerError {
    const failure = toBrokerError(this.#closedBecause ?? error, subject);
    const guess = isHangUp(error) && !this.#closedBecause ? this.#guessWhyItHungUp() : undefined;
    return guess ? new BrokerError(`${failure.message}; ${guess}`, failure.kind) : failure;
  }

  /** A broker says which requests it supports before a login, but not before TLS. */
  #guessWhyItHungUp(): string | undefined {
    const { tls, login } = this.#security;
    if (this.#supported.length === 0) return tls ? TLS_GUESS : 'it may need withTLS';
    return this.#hasAnswered || login ? undefined : 'it may need withSASL';
  }
}

/** A broker accepts a token with an empty answer. It refuses one without an error code, with the reason in JSON. */
function checkTokenAnswer(answer: Buffer, callback: (error: Error | null, answer: Buffer) => void): void {
  callback(answer.length === 0 ? null : new Error(`the broker refused the token: ${answer}`), answer);
}
