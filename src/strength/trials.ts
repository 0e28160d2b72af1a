import { ANY_ITEM, type ChangeKind, type FieldState } from '../contract/strength.ts';
import type { Mapping } from '../values/value.ts';
import type { Change } from './changes.ts';
import { type Path, valueAt } from './copy.ts';
import type { Field, Place } from './fields.ts';
import type { Part } from './parts.ts';
import { Reads } from './reads.ts';
import type { Watcher } from './watchers.ts';

/** How many values all evaluations for one step may read. It is no time limit, so every run gives the same answer. */
const MAX_WORK = 20_000_000;
/** The keys of the root and of `result` are fixed, so asking for another says nothing about the payload. */
const FIXED_DEPTH = 2;

/** A change, and what came of it. */
export interface Trial {
  readonly place: Place;
  readonly kind: ChangeKind;
  /** An assertion or the contract fails before a capture is made. */
  readonly noticedBy: 'check' | 'capture' | undefined;
}

export interface Verdict {
  readonly field: Field;
  readonly state: FieldState;
  readonly trials: readonly Trial[];
}

/** The executor's own check of a step. */
export interface Contract {
  readonly work: number;
  failsOn(root: Mapping): boolean;
}

/** Tries the changes to the fields of one result. */
export class Trials {
  readonly #watchers: readonly Watcher[];
  readonly #contract: Contract | undefined;
  readonly #changed = new Reads();
  /** Those that a change made fail, or that were not asked about one which they could have seen. */
  readonly #cleared = new Set<Watcher>();
  /** The parts of which the contract cannot be asked. */
  readonly #beyondContract = new Set<Part>();
  #work = 0;

  constructor(watchers: readonly Watcher[], contract: Contract | undefined) {
    this.#watchers = watchers;
    this.#contract = contract;
  }

  /** The assertions that read only what was changed, and never failed. */
  get idle(): Watcher[] {
    return this.#watchers.filter(
      (watcher) =>
        watcher.assertion !== undefined &&
        !watcher.isOpaque &&
        !this.#cleared.has(watcher) &&
        // More than `result` itself.
        watcher.work > 1 &&
        watcher.reads.isWithin(this.#changed, FIXED_DEPTH),
    );
  }

  /** What fails as soon as the text is written anew would seem to notice every change. */
  async discountLayout(part: Part): Promise<void> {
    const readers = this.#watchers.filter((watcher) => !watcher.isOpaque && readsTwin(watcher, part));
    const root = readers.length > 0 || this.#contract ? part.rootRewritten?.() : undefined;
    if (!root) return;
    for (const watcher of readers) watcher.isOpaque = await watcher.failsOn(root);
    if (this.#contract?.failsOn(root)) this.#beyondContract.add(part);
  }

  async judge(field: Field): Promise<Verdict> {
    const sample = sampleOf(field);
    const trials: Trial[] = [];
    for (const place of sample) trials.push(...(await this.#tryAll(place)));
    trials.push(...(await this.#tryOthers(field, sample, holdsValue(trials))));
    return { field, trials, state: this.#stateOf(trials) };
  }

  /**
   * Tries the items that watchers single out. Only the best held counts, and only for a field that the sample leaves
   * unchecked, or twenty assertions on a list of thousands would make it seem well checked.
   */
  async #tryOthers(field: Field, sample: readonly Place[], isChecked: boolean): Promise<Trial[]> {
    if (sample.length === field.places.length) return [];
    const tried: Trial[][] = [];
    for (const place of this.#singledOut(field, sample)) tried.push(await this.#tryAll(place));
    if (isChecked) return [];
    if (field.isWhole && !tried.some(holdsValue)) {
      const held = await this.#findHeld(field.places.filter((place) => !sample.includes(place)));
      if (held) return this.#tryAll(held);
    }
    return tried.find(holdsValue) ?? tried.find((trials) => trials.some(({ noticedBy }) => noticedBy)) ?? [];
  }

  /** One item for each watcher that reads the field, but not in the sample. */
  #singledOut({ places }: Field, sample: readonly Place[]): Place[] {
    const pattern = (sample.at(-1)?.path ?? []).map((step) => (typeof step === 'number' ? ANY_ITEM : step));
    const parts = [...new Set(places.map(({ part }) => part))];
    const found: Place[] = [];
    for (const { reads } of this.#watchers) {
      for (const part of parts) {
        if ([...sample, ...found].some((place) => reads.at(fullPath(place)))) break;
        const path = reads.at(part.path)?.firstMatch(pattern);
        if (path) found.push({ part, path });
      }
    }
    return found;
  }

  /** An assertion such as `ShouldContain` reads many items, and holds one. */
  async #findHeld(places: readonly Place[]): Promise<Place | undefined> {
    for (const place of places) {
      const [change] = changesAt(place);
      const watchers = change ? this.#watchersOf(place, change).filter(({ assertion }) => assertion !== undefined) : [];
      if (!change || watchers.length === 0 || !this.#canEvaluate(watchers, 0)) continue;
      const root = place.part.rootAfter(change);
      for (const watcher of watchers) if (await this.#fails(watcher, root)) return place;
    }
    return undefined;
  }

  /** Leaves out the changes that cannot be judged. */
  async #tryAll(place: Place): Promise<Trial[]> {
    const trials: Trial[] = [];
    for (const change of changesAt(place)) {
      const watchers = this.#watchersOf(place, change);
      if (this.#beyondContract.has(place.part) || !this.#canEvaluate(watchers, this.#contract?.work ?? 0)) {
        for (const watcher of watchers) this.#cleared.add(watcher);
        continue;
      }
      const isSeen = watchers.length > 0 || this.#contract !== undefined;
      const noticedBy = isSeen ? await this.#whoNotices(place.part.rootAfter(change), watchers) : undefined;
      trials.push({ place, kind: change.kind, noticedBy });
    }
    if (trials.length > 0) for (const path of [fullPath(place), ...place.part.twins]) this.#changed.add(path);
    return trials;
  }

  async #whoNotices(root: Mapping, watchers: readonly Watcher[]): Promise<Trial['noticedBy']> {
    let isNoticed = false;
    for (const watcher of watchers) {
      // Once a change is noticed, it only matters which other assertions are idle.
      if (watcher.assertion === undefined || (isNoticed && this.#cleared.has(watcher))) continue;
      if (await this.#fails(watcher, root)) isNoticed = true;
    }
    if (!isNoticed) this.#work += this.#contract?.work ?? 0;
    if (isNoticed || this.#contract?.failsOn(root)) return 'check';
    for (const watcher of watchers) {
      if (watcher.assertion === undefined && (await this.#fails(watcher, root))) return 'capture';
    }
    return undefined;
  }

  async #fails(watcher: Watcher, root: Mapping): Promise<boolean> {
    this.#work += watcher.work;
    const fails = await watcher.failsOn(root);
    if (fails) this.#cleared.add(watcher);
    return fails;
  }

  #canEvaluate(watchers: readonly Watcher[], otherWork: number): boolean {
    const isFree = watchers.length === 0 && otherWork === 0;
    return isFree || (this.#work < MAX_WORK && !watchers.some(({ isOpaque }) => isOpaque));
  }

  #watchersOf(place: Place, { kind }: Pick<Change, 'kind'>): Watcher[] {
    const path = fullPath(place);
    return this.#watchers.filter(
      (watcher) =>
        watcher.reads.at(path) !== undefined ||
        (kind === 'removed' && watcher.reads.at(path.slice(0, -1))?.isListed) ||
        readsTwin(watcher, place.part),
    );
  }

  #stateOf(trials: readonly Trial[]): FieldState {
    if (trials.length === 0) return 'notJudged';
    if (holdsValue(trials)) return 'checked';
    const isCaptured = ({ place }: Trial) =>
      this.#watchersOf(place, { kind: 'value' }).some(({ assertion }) => assertion === undefined);
    if (trials.some(isCaptured)) return 'used';
    return trials.some(({ noticedBy }) => noticedBy === 'check') ? 'typeOnly' : 'unchecked';
  }
}

/** The first, the middle and the last item, or of very many the last. */
function sampleOf({ places, isWhole }: Field): Place[] {
  const last = places.length - 1;
  const indexes = isWhole ? [0, last >> 1, last] : [last];
  return places.filter((_, index) => indexes.includes(index));
}

/** Where there is no other value to try, as for a list or null, any change will do. */
function holdsValue(trials: readonly Trial[]): boolean {
  const ofValue = trials.filter(({ kind }) => kind === 'value');
  return (ofValue.length > 0 ? ofValue : trials).some(({ noticedBy }) => noticedBy === 'check');
}

export function changesAt({ part, path }: Place): Change[] {
  return part.changesTo(valueAt(part.data, path) ?? null, path);
}

function readsTwin({ reads }: Watcher, { twins }: Part): boolean {
  return twins.some((twin) => reads.at(twin) !== undefined);
}

function fullPath({ part, path }: Place): Path {
  return [...part.path, ...path];
}
