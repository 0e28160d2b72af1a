import { quoteForShell } from '../../values/text.ts';
import { type Helper, helper } from '../operand.ts';
import { arithmeticHelpers } from './arithmetic.ts';
import { choiceHelpers } from './choice.ts';
import { encodingHelpers } from './encoding.ts';
import { createFakeHelpers } from './fake.ts';
import { goFunctions } from './go.ts';
import { letterCaseHelpers } from './letter-case.ts';
import { randomHelpers } from './random.ts';
import { textHelpers } from './text.ts';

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
  const additions = { ...createFakeHelpers(), shellQuote: helper(['text'], quoteForShell) };
  return new Map([...venomHelpers, ...Object.entries(additions)]);
}

export function isGoFunction(name: string): boolean {
  return Object.hasOwn(goFunctions, name);
}
