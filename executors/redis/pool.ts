import type { StepContext } from '../../src/contract/executor.ts';
import type { Address } from './address.ts';
import { Connection } from './connection.ts';

/** The connections of a run, each of which serves one step at a time. */
export class Pool {
  readonly #env: StepContext['env'];
  readonly #idle = new Map<string, Connection[]>();

  constructor(env: StepContext['env']) {
    this.#env = env;
  }

  async take(address: Address, signal: AbortSignal): Promise<Connection> {
    const kept = this.#idle.get(address.url)?.pop();
    try {
      await kept?.greet(signal);
      if (kept) return kept;
    } catch {
      // The server closed it meanwhile.
    }
    const connection = new Connection(address, this.#env);
    await connection.greet(signal);
    return connection;
  }

  keep({ url }: Address, connection: Connection): void {
    this.#idle.set(url, [...(this.#idle.get(url) ?? []), connection]);
  }

  close(): void {
    for (const connection of [...this.#idle.values()].flat()) connection.close();
  }
}
