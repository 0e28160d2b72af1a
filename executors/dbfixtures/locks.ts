import { setTimeout as sleep } from 'node:timers/promises';
import type { StepContext } from '../../src/contract/executor.ts';
import { within } from '../../src/net/deadline.ts';
import { toText } from '../../src/values/text.ts';
import type { Mapping } from '../../src/values/value.ts';
import type { Connection, Query } from '../sql/database.ts';
import { connect, type DatabaseSession } from '../sql/session.ts';
import { dialectOf } from './dialects/index.ts';

const PAUSE_MS = 200;

/**
 * Lets a failure of `work` say whose lock it was waiting for. A timeout is reported at once and ends the wait, so the
 * server is asked beforehand, whenever a query takes long.
 */
export async function explainingLocks(session: DatabaseSession, context: StepContext, work: () => Promise<void>) {
  const watch = new LockWatch(session);
  const ended = new AbortController();
  context.explain(() => watch.explanation);
  // The watch only explains, so its own failure, as for want of a privilege, must not become the step's.
  const watching = watch.run(ended.signal).catch(() => {});
  try {
    await work();
  } finally {
    ended.abort();
    await watching;
  }
}

class LockWatch {
  readonly #session: DatabaseSession;
  #seen: { readonly query: Query; readonly lines: string[] } | undefined;

  constructor(session: DatabaseSession) {
    this.#session = session;
  }

  get explanation(): string[] {
    return this.#seen && this.#seen.query === this.#session.unanswered ? this.#seen.lines : [];
  }

  async run(signal: AbortSignal): Promise<void> {
    const { database, id } = this.#session;
    const { blockers } = dialectOf(database);
    if (!blockers || id === undefined) return;
    let connection: Connection | undefined;
    try {
      for (;;) {
        const query = this.#session.unanswered;
        await sleep(PAUSE_MS, undefined, { signal });
        if (!query || query !== this.#session.unanswered) continue;
        const opened = connection ?? (await connect(database, signal));
        connection = opened;
        const { rows } = await within({ signal }, () => opened.query(blockers.sql, [BigInt(id)]));
        const waiting = `the step was waiting${query.purpose ? ` to ${query.purpose}` : ''}`;
        const lines = rows.map((row) => `${waiting}, for a lock that ${blockers.verb} by ${describeSession(row)}`);
        if (lines.length > 0) this.#seen = { query, lines };
      }
    } finally {
      connection?.destroy();
    }
  }
}

function describeSession({ id, login, client, state, query }: Mapping): string {
  const facts = [login, client, state].map(toText).filter(Boolean).join(', ');
  const lastQuery = query ? `, whose last query is: ${toText(query).replace(/\s+/g, ' ')}` : '';
  return `session ${toText(id)} (${facts})${lastQuery}`;
}
