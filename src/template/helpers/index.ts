import type { Helper } from '../operand.ts';
import { arithmeticHelpers } from './arithmetic.ts';
import { calc } from './calc.ts';
import { choiceHelpers } from './choice.ts';
import { digestHelpers } from './digest.ts';
import { encodingHelpers, moreEncodingHelpers } from './encoding.ts';
import { createFakeHelpers } from './fake.ts';
import { goFunctions } from './go.ts';
import { jwtHelpers } from './jwt.ts';
import { letterCaseHelpers } from './letter-case.ts';
import { randomHelpers } from './random.ts';
import { textHelpers } from './text.ts';
import { timeHelpers } from './time.ts';

export type Helpers = ReadonlyMap<string, Helper>;

export const venomHelpers: Helpers = new Map(
  Object.entries({
    ...goFunctions,
    ...letterCaseHelpers,
    ...textHelpers,
    ...encodingHelpers,
    ...choiceHelpers,
    ...arithmeticHelpers,
    ...randomHelpers,
  }),
);

/** Every built-in function that a template can call in one run. */
export function createHelpers(): Helpers {
  const additions = {
    ...createFakeHelpers(),
    ...timeHelpers,
    ...digestHelpers,
    ...jwtHelpers,
    ...moreEncodingHelpers,
    calc,
  };
  return new Map([...venomHelpers, ...Object.entries(additions)]);
}

export function isGoFunction(name: string): boolean {
  return Object.hasOwn(goFunctions, name);
}
