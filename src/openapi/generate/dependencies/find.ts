import { type Operation, variablesIn } from '../../document/model.ts';
import { dependenciesByName } from './by-name.ts';
import type { Dependency } from './dependency.ts';
import { linkedFrom } from './links.ts';
import { isUnder } from './paths.ts';

type Dependencies = Map<Operation, Dependency[]>;

/** What each operation takes from others: by `links` where the document has them, else by name. */
export function findDependencies(
  operations: readonly Operation[],
  canRun: (operation: Operation) => boolean,
): Dependencies {
  const dependencies = new Map(operations.map((operation) => [operation, [] as Dependency[]]));
  const add = (consumer: Operation, dependency: Dependency) => {
    const known = dependencies.get(consumer) ?? [];
    const isNew = !known.some(({ location, name }) => location === dependency.location && name === dependency.name);
    if (isNew && dependency.producer !== consumer) known.push(dependency);
  };
  const producers = operations.filter((operation) => canRun(operation) && operation.method !== 'DELETE');
  const creators = producers.filter(({ method }) => method === 'POST');
  for (const producer of new Set([...creators, ...producers])) {
    for (const [consumer, dependency] of linkedFrom(producer, operations)) add(consumer, dependency);
  }

  const byName = dependenciesByName(producers);
  for (const consumer of operations) {
    for (const dependency of byName(consumer)) add(consumer, dependency);
  }
  return new Map(operations.map((consumer) => [consumer, withSameParents(consumer, dependencies)]));
}

/**
 * Issue 1 of one repository is not issue 1 of another. So an operation that takes an id from `POST /repos/{repo}/issues`
 * also takes the repository of that request.
 */
function withSameParents(consumer: Operation, all: Dependencies): Dependency[] {
  const inPath = (owner: Operation, variable: string | undefined) =>
    all.get(owner)?.find(({ location, name }) => location === 'path' && name === variable);
  const own = all.get(consumer) ?? [];
  const variables = variablesIn(consumer.path);
  const producer = inPath(consumer, variables.at(-1))?.producer;
  if (!producer || !isUnder(consumer, producer)) return own;

  const shared = variablesIn(producer.path).flatMap((field, index): Dependency[] => {
    const name = variables[index];
    if (name === undefined || index === variables.length - 1) return [];
    return [{ ...(inPath(producer, field) ?? { producer, from: undefined, field }), location: 'path', name }];
  });
  const isReplaced = ({ location, name }: Dependency) => location === 'path' && shared.some((one) => one.name === name);
  return [...shared, ...own.filter((dependency) => !isReplaced(dependency))];
}
