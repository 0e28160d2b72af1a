/** Limits how much runs at once. A suite holds one slot, and its cases may borrow more. */
export class Slots {
  readonly #size: number;
  readonly #waiting: (() => void)[] = [];
  #taken = 0;

  constructor(size: number) {
    this.#size = size;
  }

  async take(): Promise<void> {
    if (this.#taken < this.#size) this.#taken++;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
  }

  release(): void {
    const next = this.#waiting.shift();
    if (next) next();
    else this.#taken--;
  }

  /** Starts the items in order, in the caller's slot and in any that come free meanwhile. */
  async overlap<Item, Result>(items: readonly Item[], work: (item: Item) => Promise<Result>): Promise<Result[]> {
    const results: Result[] = [];
    const queue = items.entries();
    const drain = async () => {
      for (const [index, item] of queue) results[index] = await work(item);
    };
    // Only workers that got a slot are waited for. One that gets its slot late finds nothing left to do.
    const workers: Promise<void>[] = [];
    for (let count = 1; count < Math.min(this.#size, items.length); count++) {
      void this.take().then(() => workers.push(drain().finally(() => this.release())));
    }
    await drain();
    await Promise.all(workers);
    return results;
  }
}
