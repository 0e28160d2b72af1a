import type { StepContext } from '../../src/contract/executor.ts';
import { within } from '../../src/net/deadline.ts';

/** How long a server may take over a reset, a ping, a cancellation or a goodbye. */
const HOUSEKEEPING_MS = 3000;

/** How a pool treats one kind of connection. */
export interface Lifecycle<Connection> {
  /** How long an unused connection is kept. By default, until the run ends. */
  readonly idleMs?: number;
  /** Readies a kept connection for another step. Gives false if it has gone stale. */
  resume?(connection: Connection, signal: AbortSignal): boolean | Promise<boolean>;
  /** Says goodbye to the server. `destroy` follows, whether or not the server answers. */
  close?(connection: Connection): Promise<void>;
  /** Lets go of the socket or the process at once, in whatever state it is. */
  destroy(connection: Connection): void;
}

interface Idle<Connection> {
  readonly key: string;
  readonly connection: Connection;
  expiry?: NodeJS.Timeout;
}

/** The run's pool of this name, which is closed when the run ends. */
export function openPool<Connection>(
  name: string,
  lifecycle: Lifecycle<Connection>,
  context: StepContext,
): Promise<Pool<Connection>> {
  return context.resource(`${name}:pool`, {
    scope: 'run',
    open: () => new Pool(lifecycle),
    close: (pool) => pool.close(),
  });
}

/** Keeps connections between steps. Each serves one step at a time, which gives it back with `keep` or `discard`. */
export class Pool<Connection> {
  readonly #lifecycle: Lifecycle<Connection>;
  readonly #idle = new Set<Idle<Connection>>();
  readonly #ending = new Set<Promise<void>>();
  #isClosed = false;

  constructor(lifecycle: Lifecycle<Connection>) {
    this.#lifecycle = lifecycle;
  }

  /** The connection that was last kept under this key, or else a new one from `connect`. */
  async take(key: string, signal: AbortSignal, connect: () => Connection | Promise<Connection>): Promise<Connection> {
    const idle = [...this.#idle].findLast((one) => one.key === key);
    if (idle) {
      this.#forget(idle);
      const { resume = () => true, destroy } = this.#lifecycle;
      if (await resume(idle.connection, signal)) return idle.connection;
      destroy(idle.connection);
    }
    signal.throwIfAborted();
    return connect();
  }

  keep(key: string, connection: Connection): void {
    if (this.#isClosed) return void this.discard(connection);
    const { idleMs } = this.#lifecycle;
    const idle: Idle<Connection> = { key, connection };
    if (idleMs) idle.expiry = setTimeout(() => this.#expire(idle), idleMs);
    this.#idle.add(idle);
  }

  /** Ends a connection, and never rejects. `goodbye` takes the place of the lifecycle's `close`. */
  async discard(connection: Connection, goodbye?: (signal: AbortSignal) => Promise<void>): Promise<void> {
    const { close, destroy } = this.#lifecycle;
    const lastRequest = goodbye ?? (close && (() => close(connection)));
    if (!lastRequest) return destroy(connection);
    const ending = succeedsInTime(lastRequest).then(() => destroy(connection));
    this.#ending.add(ending);
    await ending;
    this.#ending.delete(ending);
  }

  async discardIdle(): Promise<void> {
    await Promise.all([...this.#idle].map((idle) => this.#expire(idle)));
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all([this.discardIdle(), ...this.#ending]);
  }

  #expire(idle: Idle<Connection>): Promise<void> {
    this.#forget(idle);
    return this.discard(idle.connection);
  }

  #forget(idle: Idle<Connection>): void {
    clearTimeout(idle.expiry);
    this.#idle.delete(idle);
  }
}

/** Runs housekeeping, such as a reset or a goodbye, whose failure must neither fail a step nor hold it up. */
export async function succeedsInTime(
  housekeeping: (signal: AbortSignal) => Promise<void>,
  signal?: AbortSignal,
): Promise<boolean> {
  try {
    await within({ signal, timeoutMs: HOUSEKEEPING_MS }, housekeeping);
    return true;
  } catch {
    return false;
  }
}
