import { Bytes } from '../values/bytes.ts';
import { numberFromDigits, parseInteger } from '../values/number.ts';
import { toText } from '../values/text.ts';
import type { Value } from '../values/value.ts';
import type { Surroundings } from './context.ts';
import type { Literal } from './syntax.ts';

/**
 * The value of a variable on its way through helpers. They read it as text, as in Venom,
 * while `default` and its like hand it on with its type intact.
 */
interface VariableOperand {
  readonly value: Value;
}

export type Operand = Literal | VariableOperand;

export interface Helper {
  readonly arguments: { readonly min: number; readonly max: number };
  call(args: readonly Operand[], surroundings: Surroundings): Operand;
  /** Why the result for these arguments is probably not the one that was meant. */
  doubt?(args: readonly Operand[]): string | undefined;
}

export function textOf(operand: Operand): string {
  return typeof operand === 'object' ? toText(operand.value) : String(operand ?? '');
}

/** Bytes as they are, and anything else as its text in UTF-8. */
export function bytesOf(operand: Operand): Buffer {
  const value = resultOf(operand);
  return value instanceof Bytes ? value.buffer : Buffer.from(textOf(operand));
}

export function resultOf(operand: Operand): Value {
  if (typeof operand === 'object') return operand.value;
  return typeof operand === 'bigint' ? numberFromDigits(String(operand)) : (operand ?? null);
}

/** A variable is empty only when its text is: one that holds 0 or false is not. */
export function isEmpty(operand: Operand): boolean {
  return typeof operand === 'object' ? textOf(operand) === '' : !operand;
}

/** The whole number that an operand spells, if it spells one. */
export function integerOf(operand: Operand): bigint | undefined {
  return parseInteger(textOf(operand).replace(/\.0+$/, ''));
}

type Parameter = 'text' | 'count' | 'any';
type ValuesOf<Parameters extends Parameter[]> = {
  [Index in keyof Parameters]: { text: string; count: number; any: Operand }[Parameters[Index]];
};

/** A helper with a fixed list of parameters, whose arguments are converted to suit them. */
export function helper<const Parameters extends Parameter[]>(
  parameters: Parameters,
  call: (...args: [...ValuesOf<Parameters>, Surroundings]) => Operand,
): Helper {
  return {
    arguments: { min: parameters.length, max: parameters.length },
    call(args, surroundings) {
      const values = parameters.map((kind, index) => convert(args[index], kind)) as ValuesOf<Parameters>;
      return call(...values, surroundings);
    },
  };
}

export function variadicHelper(min: number, call: Helper['call']): Helper {
  return { arguments: { min, max: Number.POSITIVE_INFINITY }, call };
}

function convert(operand: Operand, kind: Parameter): Operand {
  if (kind === 'any') return operand;
  if (kind === 'text') return textOf(operand);
  const integer = integerOf(operand);
  if (integer === undefined) throw new Error(`expected a whole number, got "${textOf(operand)}"`);
  return Number(integer);
}
