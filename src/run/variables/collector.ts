import type { Capture } from '../../suite/model.ts';
import type { Value } from '../../values/value.ts';

interface Collected {
  readonly values: Value[];
  /** The index of the item that gave each value. */
  readonly indexes: number[];
}

/** Gathers the captures that say `collect: true` over the items of one range. */
export class Collector {
  readonly #lists: Map<Capture, Collected>;
  readonly #index: number;

  constructor(lists = new Map<Capture, Collected>(), index = 0) {
    this.#lists = lists;
    this.#index = index;
  }

  forItem(index: number): Collector {
    return new Collector(this.#lists, index);
  }

  /** Takes back what this item has added, before it is run again. */
  forgetItem(): void {
    for (const { values, indexes } of this.#lists.values()) {
      const start = indexes.indexOf(this.#index);
      if (start === -1) continue;
      const count = indexes.lastIndexOf(this.#index) + 1 - start;
      indexes.splice(start, count);
      values.splice(start, count);
    }
  }

  /** Gives the one list that all items add to. It stays in their order, even if the items of a case overlap. */
  add(capture: Capture, value: Value): Value[] {
    const list = this.#lists.get(capture) ?? { values: [], indexes: [] };
    this.#lists.set(capture, list);
    const place = list.indexes.findLastIndex((index) => index <= this.#index) + 1;
    list.indexes.splice(place, 0, this.#index);
    list.values.splice(place, 0, value);
    return list.values;
  }
}
