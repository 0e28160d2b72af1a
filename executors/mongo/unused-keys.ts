import type { StepContext } from '../../src/contract/executor.ts';
import type { Action, ActionType } from './input.ts';

/** The keys and the options that each type of action reads. */
const USED_KEYS: Record<ActionType, readonly string[]> = {
  loadFixtures: ['folder'],
  createCollection: [],
  dropCollection: [],
  insert: ['file', 'documents'],
  find: ['filter', 'limit', 'skip', 'sort', 'projection'],
  count: ['filter', 'limit', 'skip'],
  update: ['filter', 'update', 'upsert'],
  delete: ['filter'],
  aggregate: ['pipeline'],
};

/** One schema serves all actions, so it lets through a `limit` on a delete, which then deletes every match. */
export function warnOfUnusedKeys(actions: readonly Action[], warn: StepContext['warn']): void {
  for (const [index, { type, options = {}, ...keys }] of actions.entries()) {
    const paths = [...Object.keys(keys).map((key) => [key]), ...Object.keys(options).map((key) => ['options', key])];
    for (const path of paths) {
      if (!type || USED_KEYS[type].includes(path.at(-1) ?? '')) continue;
      warn(`${type} has no ${path.join('.')}; it is ignored`, ['actions', index, ...path]);
    }
  }
}
