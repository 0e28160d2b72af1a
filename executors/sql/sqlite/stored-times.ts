import type { Parameter } from '../../shared/database/parameters.ts';

const MAX_REMEMBERED = 100_000;

/**
 * SQLite compares times as text, in whatever way they were stored, while a cell shows them in Venom's way.
 * So a captured time can find its row only if it is given back the spelling that it had there.
 */
export class StoredTimes {
  readonly #storedByShown = new Map<string, string>();

  remember(shown: string, stored: string): void {
    const times = this.#storedByShown;
    times.delete(shown);
    times.set(shown, stored);
    if (times.size > MAX_REMEMBERED) times.delete(times.keys().next().value ?? '');
  }

  restore(parameter: Parameter): Parameter {
    return typeof parameter === 'string' ? (this.#storedByShown.get(parameter) ?? parameter) : parameter;
  }
}
