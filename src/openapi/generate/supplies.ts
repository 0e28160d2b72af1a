import type { Operation } from '../document/model.ts';
import { suppliesByName } from './by-name.ts';
import { linkedFrom } from './links.ts';
import type { Supply } from './supply.ts';

/** What each operation takes from others: by `links` where the document has them, else by name. */
export function findSupplies(
  operations: readonly Operation[],
  canRun: (operation: Operation) => boolean,
): Map<Operation, Supply[]> {
  const supplies = new Map(operations.map((operation) => [operation, [] as Supply[]]));
  const add = (consumer: Operation, supply: Supply) => {
    const known = supplies.get(consumer) ?? [];
    const isNew = !known.some(({ location, name }) => location === supply.location && name === supply.name);
    if (isNew && supply.producer !== consumer && canRun(supply.producer)) known.push(supply);
  };
  const creators = operations.filter(({ method }) => method === 'POST');
  for (const producer of new Set([...creators, ...operations.filter(({ method }) => method !== 'DELETE')])) {
    for (const [consumer, supply] of linkedFrom(producer, operations)) add(consumer, supply);
  }

  const byName = suppliesByName(operations);
  for (const consumer of operations) {
    for (const supply of byName(consumer)) add(consumer, supply);
  }
  return supplies;
}
