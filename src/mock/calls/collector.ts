import { MIB } from '../../support/limits.ts';
import { formatJson } from '../../values/json/format.ts';
import type { RecordedCall } from './call.ts';

export interface Recording {
  /** As they were reported, so one call may be there from several sources. */
  readonly calls: readonly RecordedCall[];
  /** Some were given up to bound memory, so nothing can be said of how many there were. */
  readonly hasDropped: boolean;
}

export interface UntracedRequest {
  readonly method: string;
  readonly path: string;
  readonly date: number;
}

interface Instance {
  readonly calls: Map<string, RecordedCall>;
  size: number;
  touched: number;
}

const MAX_CALLS_OF_INSTANCE = 5000;
const MAX_SIZE = 64 * MIB;
const SIZE_OF_EMPTY_CALL = 1000;
const MAX_REMEMBERED_LOSSES = 50_000;

/** Keeps the calls of each instance. When it is full, the instance that began first gives way. */
export class Collector {
  /** In a run, the names of its mocks and of the services that have reported. */
  readonly services = new Set<string>();
  readonly #instances = new Map<string, Instance>();
  readonly #losses = new Set<string>();
  readonly #untraced = new Map<string, UntracedRequest>();
  readonly #waiting = new Map<string, () => void>();
  /** In a run, only the cases that are running have any use for calls. */
  readonly #running: Set<string> | undefined;
  #size = 0;

  constructor({ isInRun }: { isInRun: boolean }) {
    this.#running = isInRun ? new Set() : undefined;
  }

  begin(instance: string): void {
    this.#running?.add(instance);
  }

  wants(instance: string): boolean {
    return this.#running?.has(instance) ?? true;
  }

  record(call: RecordedCall): void {
    if (!this.wants(call.instance)) return;
    if (this.#running) this.services.add(call.service);
    const instance = this.#instances.get(call.instance) ?? { calls: new Map(), size: 0, touched: 0 };
    const known = instance.calls.get(call.id);
    if (known?.durationMs !== undefined) return;
    if (!known && instance.calls.size >= MAX_CALLS_OF_INSTANCE) return void this.#noticeLoss(call.instance);

    const size = SIZE_OF_EMPTY_CALL + formatJson(call.request).length + formatJson(call.response ?? null).length;
    instance.calls.set(call.id, call);
    instance.size += size;
    instance.touched = Date.now();
    this.#instances.set(call.instance, instance);
    this.#size += size;
    this.#makeRoom();
    this.#waiting.get(call.instance)?.();
    this.#waiting.delete(call.instance);
  }

  /** Tells once, as soon as an instance has a call. Only the latest to ask is told. */
  whenRecorded(instance: string, tell: () => void): void {
    if (this.#instances.has(instance)) tell();
    else this.#waiting.set(instance, tell);
  }

  recordingOf(instance: string): Recording {
    const calls = [...(this.#instances.get(instance)?.calls.values() ?? [])];
    return { calls, hasDropped: this.#losses.has(instance) };
  }

  /** Gives the number of calls that it held. */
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

  dropUntouchedSince(time: number): number {
    const old = [...this.#instances].filter(([, { touched }]) => touched <= time);
    return old.reduce((count, [name]) => count + this.drop(name), 0);
  }

  noticeUntraced(service: string, request: UntracedRequest): void {
    this.#untraced.set(service, request);
  }

  /** The latest request that came to the mock of a service without any trace header. */
  latestUntraced(service: string): UntracedRequest | undefined {
    return this.#untraced.get(service);
  }

  #makeRoom(): void {
    if (this.#size <= MAX_SIZE) return;
    // A good part at once, since finding the oldest key of a map gets slower with each that was deleted.
    for (const name of this.#instances.keys()) {
      if (this.#size <= MAX_SIZE * 0.9) return;
      this.drop(name);
      this.#noticeLoss(name);
    }
  }

  #noticeLoss(instance: string): void {
    this.#losses.add(instance);
    if (this.#losses.size <= MAX_REMEMBERED_LOSSES) return;
    for (const oldest of [...this.#losses].slice(0, MAX_REMEMBERED_LOSSES / 10)) this.#losses.delete(oldest);
  }
}
