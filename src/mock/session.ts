import { randomUUID } from 'node:crypto';
import type { MockDefinition } from './definition.ts';
import { History } from './history.ts';
import { createMock, isMiscounted, isUnused, type Mock } from './mock.ts';

/** A set of mocks, and the requests that came while this was the latest session. */
export class MockSession {
  id: string = randomUUID();
  date = new Date().toISOString();
  name: string;
  /** The newest first, which is the order they are tried in. */
  mocks: Mock[] = [];
  history: History;
  /** Whether a case has added mocks of its own. If not, no request need be asked for its case. */
  hasOwnedMocks = false;
  /** The mocks of cases that have ended, as far as they were not used as expected. */
  unmetMocks: Mock[] = [];
  readonly #retention: number;

  constructor(name: string, retention: number) {
    this.name = name;
    this.#retention = retention;
    this.history = new History(retention);
  }

  add(definitions: readonly MockDefinition[]): void {
    const added = definitions.map(createMock).reverse();
    this.hasOwnedMocks ||= definitions.some(({ owner }) => owner !== undefined);
    const isFallback = ({ definition }: Mock) => Number(definition.isFallback === true);
    this.mocks = [...added, ...this.mocks].sort((a, b) => isFallback(a) - isFallback(b));
  }

  /** The mocks that a case sees. A request whose case is unknown sees all. */
  mocksFor(instance: string | undefined): Mock[] {
    return this.mocks.filter(({ definition: { owner = instance } }) => instance === undefined || owner === instance);
  }

  removeOwnedBy(instance: string): void {
    const isOwned = ({ definition }: Mock) => definition.owner === instance;
    this.unmetMocks.push(...this.mocks.filter((mock) => isOwned(mock) && (isUnused(mock) || isMiscounted(mock))));
    this.mocks = this.mocks.filter((mock) => !isOwned(mock));
  }

  clearHistory(): void {
    this.history = new History(this.#retention);
    for (const mock of this.mocks) mock.uses = 0;
  }
}

export class MockSessions {
  all: MockSession[] = [];
  readonly retention: number;

  constructor(retention: number) {
    this.retention = retention;
  }

  get current(): MockSession {
    return this.all.at(-1) ?? this.start();
  }

  /** Locked mocks are carried over into the new session. */
  start(name = '', carried = this.#locked()): MockSession {
    const session = new MockSession(name.trim() ? name : `Session #${this.all.length + 1}`, this.retention);
    session.mocks = carried;
    this.all.push(session);
    return session;
  }

  reset({ keepsLocked }: { keepsLocked: boolean }): void {
    const carried = keepsLocked ? this.#locked() : [];
    this.all = [];
    if (carried.length > 0) this.start('', carried);
  }

  #locked(): Mock[] {
    const locked = this.all.at(-1)?.mocks.filter(({ isLocked }) => isLocked) ?? [];
    return locked.map((mock) => ({ ...mock, uses: 0, created: new Date().toISOString() }));
  }
}
