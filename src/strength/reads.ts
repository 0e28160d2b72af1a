import { ANY_ITEM } from '../contract/strength.ts';
import { isCollection, type Value } from '../values/value.ts';
import type { Path } from './copy.ts';

const CHARACTERS_IN_A_VALUE = 64;

/**
 * The places in a result that something has read, as a tree. What has not read a place cannot notice a change to it,
 * whatever path syntax, operator or template it went through.
 */
export class Reads {
  #children: Map<string, Reads> | undefined;
  /** All its keys were asked for. */
  isListed = false;
  /** A key that it lacks was asked for. */
  isAskedForMore = false;

  enter(step: string | number): Reads {
    this.#children ??= new Map();
    const child = this.#children.get(String(step)) ?? new Reads();
    this.#children.set(String(step), child);
    return child;
  }

  add(path: Path): void {
    path.reduce<Reads>((reads, step) => reads.enter(step), this);
  }

  at(path: Path): Reads | undefined {
    let reads: Reads | undefined = this;
    for (const step of path) {
      reads = reads.#children?.get(String(step));
      if (!reads) break;
    }
    return reads;
  }

  /** The first place that was read among those that a path with `ANY_ITEM` stands for. */
  firstMatch([step, ...rest]: Path): Path | undefined {
    if (step === undefined) return [];
    for (const key of step === ANY_ITEM ? (this.#children?.keys() ?? []) : [step]) {
      const tail = this.at([key])?.firstMatch(rest);
      if (tail) return [step === ANY_ITEM ? Number(key) : key, ...tail];
    }
    return undefined;
  }

  /** Whether all that was read is in `other`. Below `depth`, a key that was asked for in vain is not. */
  isWithin(other: Reads | undefined, depth: number): boolean {
    if (!other || (this.isAskedForMore && depth <= 0)) return false;
    for (const [key, child] of this.#children ?? []) if (!child.isWithin(other.at([key]), depth - 1)) return false;
    return true;
  }
}

/** Hands out views of a value that note what is read through them. */
export class Tracer {
  readonly reads = new Reads();
  /** How many values were read, with a long text counting as many. */
  work = 0;

  view<Viewed extends Value>(value: Viewed, reads = this.reads): Viewed {
    // An empty list has nothing to read, and `NIL_LIST` is known by its identity.
    const isOpaque = !isCollection(value) || (Array.isArray(value) && value.length === 0);
    return isOpaque ? value : new Proxy<Viewed & object>(value, new Watch(this, reads));
  }
}

class Watch implements ProxyHandler<object> {
  readonly #tracer: Tracer;
  readonly #reads: Reads;

  constructor(tracer: Tracer, reads: Reads) {
    this.#tracer = tracer;
    this.#reads = reads;
  }

  get(target: object, key: string | symbol): unknown {
    const value = Reflect.get(target, key);
    if (typeof key === 'symbol') {
      // Of the marks on a mapping, only the order of its keys is a list.
      if (Array.isArray(value)) this.#list(value);
      return value;
    }
    if (!Object.hasOwn(target, key) || (key === 'length' && Array.isArray(target))) return value;
    this.#tracer.work += typeof value === 'string' ? 1 + value.length / CHARACTERS_IN_A_VALUE : 1;
    return this.#tracer.view(value, this.#reads.enter(key));
  }

  has(target: object, key: string | symbol): boolean {
    this.#ask(target, key);
    return key in target;
  }

  getOwnPropertyDescriptor(target: object, key: string | symbol): PropertyDescriptor | undefined {
    this.#ask(target, key);
    return Reflect.getOwnPropertyDescriptor(target, key);
  }

  ownKeys(target: object): (string | symbol)[] {
    const keys = Reflect.ownKeys(target);
    this.#list(keys);
    return keys;
  }

  #list(keys: readonly unknown[]): void {
    this.#reads.isListed = true;
    this.#tracer.work += keys.length;
  }

  #ask(target: object, key: string | symbol): void {
    if (typeof key === 'symbol' || Array.isArray(target)) return;
    // A path first tries all of its rest as one key.
    if (!Object.hasOwn(target, key)) this.#reads.isAskedForMore ||= !/[.[]/.test(key);
    else if (!this.#reads.isListed) this.#reads.enter(key);
  }
}

/** Reads all of a view, on behalf of something that may look anywhere in it. */
export function readAll(view: Value | undefined): void {
  const waiting = [view];
  for (const value of waiting) if (isCollection(value)) for (const child of Object.values(value)) waiting.push(child);
}
