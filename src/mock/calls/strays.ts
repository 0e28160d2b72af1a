/** A request that a service got, and that belongs to no case. */
export interface StrayRequest {
  readonly service: string;
  readonly method: string;
  readonly path: string;
  /** Whether it came with a trace that no case began, as when its caller starts one of its own. */
  readonly hasOwnTrace: boolean;
  /** Milliseconds since 1970. */
  readonly date: number;
}

const MAX_STRAYS = 10_000;

/** The latest stray request for each service, method and path. One of them may be a call that a case forbids. */
export class Strays {
  #latest = new Map<string, StrayRequest>();

  add(request: StrayRequest): void {
    const key = `${request.service} ${request.method} ${request.path}`;
    if (request.date >= (this.#latest.get(key)?.date ?? 0)) this.#latest.set(key, request);
    if (this.#latest.size <= MAX_STRAYS) return;
    const newestFirst = [...this.#latest].sort(([, a], [, b]) => b.date - a.date);
    this.#latest = new Map(newestFirst.slice(0, MAX_STRAYS / 2));
  }

  since(date: number): StrayRequest[] {
    return [...this.#latest.values()].filter((request) => request.date >= date);
  }
}
