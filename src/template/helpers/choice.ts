import { parseBoolean } from '../../values/text.ts';
import { type Helper, helper, isEmpty, type Operand, textOf, variadicHelper } from '../operand.ts';

export const choiceHelpers: Record<string, Helper> = {
  default: variadicHelper(1, (args) => args.findLast((arg) => isText(arg) && !isEmpty(arg)) ?? ''),
  coalesce: variadicHelper(1, (args) => args.find((arg) => !isEmpty(arg))),
  empty: helper(['any'], isEmpty),
  ternary: helper(['any', 'any', 'any'], (yes, no, condition) => (isTrue(condition) ? yes : no)),
};

export function isText(operand: Operand): boolean {
  return typeof operand === 'string' || typeof operand === 'object';
}

function isTrue(operand: Operand): boolean {
  return isText(operand) ? parseBoolean(textOf(operand)) === true : !isEmpty(operand);
}
