import type { Operator } from '../src/contract/operator.ts';
import { collectionOperators } from './collection.ts';
import { equalityOperators } from './equality.ts';
import { jsonOperators } from './json.ts';
import { orderOperators } from './order.ts';
import { presenceOperators } from './presence.ts';
import { withTypedArguments } from './subject.ts';
import { regexOperators, textOperators } from './text.ts';
import { timeOperators } from './time.ts';

const comparing = {
  ...equalityOperators,
  ...orderOperators,
  ...textOperators,
  ...collectionOperators,
  ...jsonOperators,
};

/** Every built-in operator by its `Should` name. */
export const builtinOperators: ReadonlyMap<string, Operator> = new Map([
  ...Object.entries(comparing).map(([name, operator]) => [name, withTypedArguments(operator)] as const),
  ...Object.entries({ ...presenceOperators, ...regexOperators, ...timeOperators }),
]);
