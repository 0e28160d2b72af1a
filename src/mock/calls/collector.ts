import { MIB } from '../../support/limits.ts';
import { formatJson } from '../../values/json/format.ts';
import { toText } from '../../values/text.ts';
import type { RecordedCall } from './call.ts';
import { type StrayRequest, Strays } from './strays.ts';

export interface Recording {
  /** The calls as they were reported, so one call may be there from several sources. */
  readonly calls: readonly RecordedCall[];
  /** Whether calls were dropped to bound memory, in which case their number is unknown. */
  readonly hasDropped: boolean;
}

interface Instance {
  readonly calls: Map<string, RecordedCall>;
  size: number;
  lastRecordedAt: number;
}

const MAX_CALLS_OF_INSTANCE = 5000;
const MAX_SERVICES = 10_000;
const MAX_SIZE = 64 * MIB;
const SIZE_OF_EMPTY_CALL = 1000;
const MAX_INCOMPLETE_INSTANCES = 50_000;

/** Keeps the calls of each instance (one run of a case). When it is full, the oldest instance is dropped. */
export class Collector {
  /** The names of the mocks and of the services that have reported. */
  readonly services = new Set<string>();
  readonly strays = new Strays();
  readonly #instances = new Map<string, Instance>();
  readonly #incomplete = new Set<string>();
  /** The instances of a run, also those that have ended: their late calls are no strays. */
  readonly #begun = new Set<string>();
  readonly #waiting = new Map<string, () => void>();
  /** In a run, only the cases that are running have any use for calls. */
  readonly #running: Set<string> | undefined;
  #size = 0;

  constructor({ isInRun }: { isInRun: boolean }) {
    this.#running = isInRun ? new Set() : undefined;
  }

  begin(instance: string): void {
    this.#running?.add(instance);
    this.#begun.add(instance);
  }

  wants(instance: string): boolean {
    return this.#running?.has(instance) ?? true;
  }

  record(call: RecordedCall): void {
    if (this.services.size < MAX_SERVICES) this.services.add(call.service).add(call.caller ?? call.service);
    const { instance, service, request, start: date } = call;
    if (this.wants(instance)) this.#keep(call);
    else this.recordStray({ service, method: toText(request.method), path: toText(request.path), date }, instance);
  }

  #keep(call: RecordedCall): void {
    const instance = this.#instances.get(call.instance) ?? { calls: new Map(), size: 0, lastRecordedAt: 0 };
    const known = instance.calls.get(call.id);
    if (known?.durationMs !== undefined) return;
    if (!known && instance.calls.size >= MAX_CALLS_OF_INSTANCE) return void this.#markIncomplete(call.instance);

    const size = SIZE_OF_EMPTY_CALL + formatJson(call.request).length + formatJson(call.response ?? null).length;
    instance.calls.set(call.id, call);
    instance.size += size;
    instance.lastRecordedAt = Date.now();
    this.#instances.set(call.instance, instance);
    this.#size += size;
    this.#makeRoom();
    this.#waiting.get(call.instance)?.();
    this.#waiting.delete(call.instance);
  }

  /** Calls `listener` once, as soon as the instance has a call. A later listener replaces an earlier one. */
  whenRecorded(instance: string, listener: () => void): void {
    if (this.#instances.has(instance)) listener();
    else this.#waiting.set(instance, listener);
  }

  recordingOf(instance: string): Recording {
    const calls = [...(this.#instances.get(instance)?.calls.values() ?? [])];
    return { calls, hasDropped: this.#incomplete.has(instance) };
  }

  /** Forgets an instance, and gives the number of calls that it held. */
  drop(name: string): number {
    const instance = this.#instances.get(name);
    this.#instances.delete(name);
    this.#size -= instance?.size ?? 0;
    return instance?.calls.size ?? 0;
  }

  end(instance: string): void {
    this.#running?.delete(instance);
    this.#waiting.delete(instance);
    this.drop(instance);
  }

  dropIdleSince(time: number): number {
    const old = [...this.#instances].filter(([, { lastRecordedAt }]) => lastRecordedAt <= time);
    return old.reduce((count, [name]) => count + this.drop(name), 0);
  }

  isOfCase(instance: string): boolean {
    return this.#begun.has(instance);
  }

  /** Keeps a request whose trace, if it has one, is not that of a case. */
  recordStray(request: Omit<StrayRequest, 'hasOwnTrace'>, instance: string | undefined): void {
    if (instance !== undefined && this.isOfCase(instance)) return;
    // Every untraced request to a mock comes here, and a spread with a further key is slow in V8.
    const { service, method, path, date } = request;
    this.strays.add({ service, method, path, date, hasOwnTrace: !!instance });
  }

  #makeRoom(): void {
    if (this.#size <= MAX_SIZE) return;
    // A tenth is freed at once, since finding the oldest key of a map gets slower with each key that was deleted.
    for (const name of this.#instances.keys()) {
      if (this.#size <= MAX_SIZE * 0.9) return;
      this.drop(name);
      this.#markIncomplete(name);
    }
  }

  #markIncomplete(instance: string): void {
    this.#incomplete.add(instance);
    if (this.#incomplete.size <= MAX_INCOMPLETE_INSTANCES) return;
    for (const oldest of [...this.#incomplete].slice(0, MAX_INCOMPLETE_INSTANCES / 10)) this.#incomplete.delete(oldest);
  }
}
