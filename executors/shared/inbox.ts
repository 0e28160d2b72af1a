/** Keeps what a library hands to a callback until the step asks for it. */
export class Inbox<Item> {
  readonly items: Item[] = [];
  #onArrival = () => {};

  add(item: Item): void {
    this.items.push(item);
    this.#onArrival();
  }

  waitForCount(count: number): Promise<void> {
    return new Promise((resolve) => {
      this.#onArrival = () => this.items.length >= count && resolve();
      this.#onArrival();
    });
  }
}
