// An ill-typed filter could only match nothing, and a check for absence would pass on that.
import { compileRegex } from '../regex.ts';
import { type Call, isDefinite, type Operand } from './syntax.ts';

/** Throws a `SyntaxError` unless the operand gives one value, as a comparison needs. */
export function checkIsOneValue(operand: Operand): void {
  if (operand.kind === 'call' && operand.function.isCondition) {
    throw new SyntaxError(`${operand.name}() is a condition, and no value; write it alone, or after !`);
  }
  if (operand.kind === 'query' && !operand.segments.every(isDefinite)) {
    throw new SyntaxError(
      'a path that can match several values stands where one value is needed; ' +
        "filter them, as in [?@.roles[?@ == 'admin']], or use count() or value()",
    );
  }
}

export function checkIsCondition({ name, function: { isCondition, example } }: Call): void {
  if (!isCondition) throw new SyntaxError(`${name}() gives a value; compare it, as in ${example}`);
}

export function checkArguments({ name, function: { parameters, example }, operands }: Call): void {
  const refuse = (wanted: string) => {
    throw new SyntaxError(`${name}() takes ${wanted}, as in ${example}`);
  };
  if (operands.length !== parameters.length) refuse(parameters.length === 1 ? 'one argument' : 'two arguments');
  for (const [index, operand] of operands.entries()) {
    const parameter = parameters[index];
    if (parameter !== 'matches') checkIsOneValue(operand);
    else if (operand.kind !== 'query') refuse('a path');
    const isWrittenRegex = parameter === 'regex' && operand.kind === 'literal';
    if (isWrittenRegex && typeof operand.value === 'string') compileRegex(operand.value);
  }
}
