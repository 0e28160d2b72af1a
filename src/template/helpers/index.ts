import type { Helper } from '../operand.ts';
import { arithmeticHelpers } from './arithmetic.ts';
import { choiceHelpers } from './choice.ts';
import { encodingHelpers } from './encoding.ts';
import { goFunctions } from './go.ts';
import { letterCaseHelpers } from './letter-case.ts';
import { createRandomHelpers, type Random } from './random.ts';
import { textHelpers } from './text.ts';

export type Helpers = ReadonlyMap<string, Helper>;

/** Every function that a template can call in one run. */
export function createHelpers(random: Random = Math.random): Helpers {
  const families = [
    goFunctions,
    letterCaseHelpers,
    textHelpers,
    encodingHelpers,
    choiceHelpers,
    arithmeticHelpers,
    createRandomHelpers(random),
  ];
  return new Map(families.flatMap((family) => Object.entries(family)));
}

export function isGoFunction(name: string): boolean {
  return Object.hasOwn(goFunctions, name);
}
