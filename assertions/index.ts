import type { Operator } from '../src/contract/operator.ts';
import { collectionOperators } from './collection.ts';
import { equalityOperators } from './equality.ts';
import { jsonOperators } from './json.ts';
import { matchOperators } from './match.ts';
import { orderOperators } from './order.ts';
import { presenceOperators, ShouldExist } from './presence.ts';
import { withReadings } from './readings.ts';
import { schemaOperators } from './schema.ts';
import { snapshotOperators } from './snapshot.ts';
import { withStructuredForm } from './structured.ts';
import { withTypedArguments } from './subject.ts';
import { regexOperators, textOperators } from './text.ts';
import { timeOperators } from './time.ts';
import { withTraits } from './traits.ts';

const comparing = {
  ...equalityOperators,
  ...orderOperators,
  ...textOperators,
  ...collectionOperators,
  ...jsonOperators,
};

/** These names are fixed. A user's own operator may take the name of any other. */
export const venomOperators: ReadonlyMap<string, Operator> = new Map([
  ...Object.entries(comparing).map(([name, operator]) => [name, withTypedArguments(operator)] as const),
  ...Object.entries({ ...presenceOperators, ...regexOperators, ...timeOperators }),
]);

const additions = { ShouldExist, ...matchOperators, ...schemaOperators, ...snapshotOperators };

/** Every built-in operator by its `Should` name. */
export const builtinOperators: ReadonlyMap<string, Operator> = new Map(
  [...venomOperators, ...Object.entries(additions)].map(([name, operator]) => [
    name,
    withTraits(name, withStructuredForm(name, withReadings(name, operator))),
  ]),
);
