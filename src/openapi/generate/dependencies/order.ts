import { type Operation, variablesIn } from '../../document/model.ts';
import type { Dependency } from './dependency.ts';

const STAGES = ['create', 'read', 'update', 'delete'] as const;

export interface OrderedOperation {
  readonly operation: Operation;
  /** Only the dependencies whose producers come earlier. */
  readonly dependencies: readonly Dependency[];
}

export function pathDependency({ dependencies }: OrderedOperation, variable: string): Dependency | undefined {
  return dependencies.find(({ location, name }) => location === 'path' && name === variable);
}

/** Create, read, update, delete, with each operation after those that it takes a value from. */
export function inOrder(dependencies: ReadonlyMap<Operation, readonly Dependency[]>): OrderedOperation[] {
  // A PUT that only answers with a value is still an update.
  const made = [...dependencies.values()].flat().filter(({ producer, from }) => producer.method !== 'PUT' || !from);
  const producers = new Set(made.map(({ producer }) => producer));
  const rank = (operation: Operation) => STAGES.indexOf(stageOf(operation, producers.has(operation)));
  const ordered = new Map<Operation, OrderedOperation>();
  const started = new Set<Operation>();
  const place = (operation: Operation) => {
    if (started.has(operation)) return;
    started.add(operation);
    const wanted = dependencies.get(operation) ?? [];
    for (const { producer } of wanted) place(producer);
    ordered.set(operation, { operation, dependencies: wanted.filter(({ producer }) => ordered.has(producer)) });
  };
  for (const operation of [...dependencies.keys()].sort((a, b) => rank(a) - rank(b))) place(operation);

  const all = [...ordered.values()];
  const deletions = all.filter(({ operation }) => operation.method === 'DELETE');
  return [...all.filter((one) => !deletions.includes(one)), ...lastMadeFirst(deletions, [...ordered.keys()])];
}

function stageOf({ method, path, responses }: Operation, isProducer: boolean): (typeof STAGES)[number] {
  if (method === 'DELETE') return 'delete';
  if (method === 'PUT' && isProducer) return 'create';
  if (method === 'PUT' || method === 'PATCH') return 'update';
  if (method !== 'POST') return 'read';
  // Any other POST, such as /orders/{id}/pay, changes what is there.
  const creates = isProducer || variablesIn(path).length === 0 || responses.some(({ status }) => status === '201');
  return creates ? 'create' : 'update';
}

/** A thing is deleted before what it was made from, and a deeper path before the one that it is under. */
function lastMadeFirst(deletions: readonly OrderedOperation[], order: readonly Operation[]): OrderedOperation[] {
  const madeAt = ({ dependencies }: OrderedOperation) =>
    Math.max(-1, ...dependencies.map(({ producer }) => order.indexOf(producer)));
  const depth = ({ operation }: OrderedOperation) => operation.path.split('/').length;
  return deletions.toSorted((a, b) => madeAt(b) - madeAt(a) || depth(b) - depth(a));
}
