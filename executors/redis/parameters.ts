import { InputError } from '../../src/contract/executor.ts';
import { didYouMean } from '../../src/support/suggest.ts';

/** What go-redis, redis-py, ioredis and Lettuce take for their own timeouts, retries and pools. None changes where a command goes. */
const TUNING =
  /timeout$|retr(?:y|ies)|pool|conns$|^conn_max_|^max_connections$|keepalive|^health_check_interval$|^decode_responses$|^(?:client|connection)_?name$|^protocol$|^family$/i;
const TLS_DETAIL = /^(?:ssl|tls)|verify/i;

/** The query of a Redis address. Each parameter must be taken, or be known not to matter. */
export class Parameters {
  #left: [name: string, value: string][];
  readonly #known: string[] = [];

  constructor(query: string) {
    // Outside a form, a plus is itself, as it often is in a password.
    this.#left = [...new URLSearchParams(query.replaceAll('+', '%2B'))];
  }

  /** The value under any of the names. `elsewhere` is what another part of the address says, and all must agree. */
  take(names: readonly string[], elsewhere?: string): string | undefined {
    const isTaken = ([name]: [string, string]) => names.includes(name.toLowerCase());
    const values = new Set(this.#left.filter(isTaken).map(([, value]) => value));
    this.#left = this.#left.filter((parameter) => !isTaken(parameter));
    this.#known.push(...names);
    if (elsewhere !== undefined) values.add(elsewhere);
    if (values.size > 1) throw new InputError(`dialURL gives two different values for ${names[0]}`, 'dialURL');
    return [...values][0];
  }

  /** Gives the names of the parameters that have no effect, and refuses all others that were not taken. */
  finish(): string[] {
    const names = this.#left.map(([name]) => name);
    const unknown = names.find((name) => !TUNING.test(name));
    if (unknown === undefined) return names;
    const advice = TLS_DETAIL.test(unknown)
      ? 'use the keys tls_root_ca, tls_client_cert, tls_client_key and ignore_verify_ssl'
      : (didYouMean(unknown, this.#known) ?? `it takes ${this.#known.join(', ')}`);
    throw new InputError(`dialURL has the unknown parameter "${unknown}"; ${advice}`, 'dialURL');
  }
}
