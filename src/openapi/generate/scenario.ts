import { type Operation, signatureOf } from '../document/model.ts';
import type { Plan } from '../request/plan.ts';
import { repeatableRandom } from '../schema/repeatable-random.ts';
import type { Schemas } from '../schema/schemas.ts';
import { findDependencies } from './dependencies/find.ts';
import { inOrder, type OrderedOperation } from './dependencies/order.ts';
import { freshId, freshName, freshNaturalKey } from './fresh.ts';
import { type Naming, Ownership } from './harm.ts';
import type { Credentials } from './security.ts';
import { sentFields } from './sent-fields.ts';

/** What is known of an operation before the cases are written. */
export interface PreparedOperation {
  /** The name by which a step refers to the operation. */
  readonly reference: string;
  readonly credentials: Credentials;
  /** Missing if a person has to supply the body. */
  readonly plan: Plan | undefined;
}

/** An operation in its place in the suite. */
export interface Call extends OrderedOperation, PreparedOperation {
  /** Why its case is skipped, if it is. */
  readonly skip: string | undefined;
}

/** Which operations a suite calls, in which order, and what they take from each other. */
export interface Scenario {
  readonly calls: ReadonlyMap<Operation, Call>;
  readonly ownership: Ownership;
}

export function planScenario(
  prepared: ReadonlyMap<Operation, PreparedOperation>,
  schemas: Schemas,
  isDestructive: boolean,
): Scenario {
  const operations = [...prepared.keys()];
  const naming: Naming = {
    hasFreshName: (operation) => freshName(operation, schemas, repeatableRandom(signatureOf(operation))) !== undefined,
    fieldsSentBy: (operation) => sentFields(operation, prepared.get(operation)?.plan),
    canBeFresh: (id, post) => freshId(id, post, schemas, repeatableRandom(signatureOf(post))) !== undefined,
    hasFreshNaturalKey: (key, post) => freshNaturalKey(key, schemas, repeatableRandom(signatureOf(post))) !== undefined,
  };
  const skips = new Map<Operation, string>();
  for (const [operation, { plan }] of prepared) {
    if (!plan) skips.set(operation, 'needs a body or a bodyfile, which Krait cannot make up');
  }
  // A skipped operation hands nothing on, which may leave another without a thing of its own. So this goes round again.
  for (;;) {
    const ordered = inOrder(findDependencies(operations, (producer) => !skips.has(producer)));
    const ownership = new Ownership(ordered, naming);
    const harmful = isDestructive ? [] : operations.filter((one) => !skips.has(one) && ownership.harmOf(one));
    for (const operation of harmful) {
      const harm = ownership.harmOf(operation);
      skips.set(operation, `may ${harm} what this suite did not create; krait generate --destructive includes it`);
    }
    if (harmful.length === 0) return { calls: callsOf(ordered, prepared, skips), ownership };
  }
}

function callsOf(
  ordered: readonly OrderedOperation[],
  prepared: ReadonlyMap<Operation, PreparedOperation>,
  skips: ReadonlyMap<Operation, string>,
): Map<Operation, Call> {
  const calls = ordered.flatMap((one) => {
    const known = prepared.get(one.operation);
    return known ? { ...one, ...known, skip: skips.get(one.operation) } : [];
  });
  return new Map(calls.map((call) => [call.operation, call]));
}
