import type { Operation } from '../document/model.ts';
import { dependenciesByName } from './by-name.ts';
import type { Dependency } from './dependency.ts';
import { linkedFrom } from './links.ts';

/** What each operation takes from others: by `links` where the document has them, else by name. */
export function findDependencies(
  operations: readonly Operation[],
  canRun: (operation: Operation) => boolean,
): Map<Operation, Dependency[]> {
  const dependencies = new Map(operations.map((operation) => [operation, [] as Dependency[]]));
  const add = (consumer: Operation, dependency: Dependency) => {
    const known = dependencies.get(consumer) ?? [];
    const isNew = !known.some(({ location, name }) => location === dependency.location && name === dependency.name);
    if (isNew && dependency.producer !== consumer && canRun(dependency.producer)) known.push(dependency);
  };
  const creators = operations.filter(({ method }) => method === 'POST');
  for (const producer of new Set([...creators, ...operations.filter(({ method }) => method !== 'DELETE')])) {
    for (const [consumer, dependency] of linkedFrom(producer, operations)) add(consumer, dependency);
  }

  const byName = dependenciesByName(operations);
  for (const consumer of operations) {
    for (const dependency of byName(consumer)) add(consumer, dependency);
  }
  return dependencies;
}
