import { type Decimal, parseDecimal } from '../../../values/decimal.ts';
import { unitsAt } from '../../../values/json-schema/numbers.ts';
import { numberFromDigits } from '../../../values/number.ts';
import { decimalsAt, digitsOf } from '../../schema/fake-number.ts';
import type { Shape } from '../../schema/shape.ts';
import type { Edge } from './edge.ts';

const SIDES = [
  { inclusive: 'minimum', exclusive: 'exclusiveMinimum', outward: -1n, past: 'below', inside: 'above' },
  { inclusive: 'maximum', exclusive: 'exclusiveMaximum', outward: 1n, past: 'above', inside: 'below' },
] as const;

const FORMAT_BITS = new Map([
  ['int32', 31n],
  ['int64', 63n],
]);

export function numberEdges(shape: Shape): Edge[] {
  const isInteger = shape.type === 'integer';
  const huge = isInteger
    ? [edge('past 32 bits', 2n ** 31n), edge('past 64 bits', 2n ** 63n)]
    : [{ label: 'huge', value: numberFromDigits('1.0e+308') }];
  return [
    ...SIDES.flatMap((side) => limitEdges(shape, side)),
    ...formatEdges(shape),
    edge('zero', 0n),
    edge('negative', -1n),
    ...huge,
  ];
}

function limitEdges(shape: Shape, { inclusive, exclusive, outward, past, inside }: (typeof SIDES)[number]): Edge[] {
  const [exclusiveLimit] = decimalsAt(shape, exclusive);
  const limit = exclusiveLimit ?? decimalsAt(shape, inclusive)[0];
  if (!limit) return [];
  const step = stepOf(shape, limit);
  const exponent = Math.min(0, limit.exponent, step.exponent) - 1;
  const moved = (steps: bigint) =>
    numberFromDigits(digitsOf(unitsAt(limit, exponent) + steps * unitsAt(step, exponent), -exponent));
  // Before 3.1 the exclusive keyword is a flag on the other.
  if (exclusiveLimit || shape.has(exclusive)) {
    return [
      { label: `just ${inside} its exclusive ${inclusive}`, value: moved(-outward) },
      { label: `at its exclusive ${inclusive}`, value: moved(0n) },
    ];
  }
  return [
    { label: `at its ${inclusive}`, value: moved(0n) },
    { label: `just ${past} its ${inclusive}`, value: moved(outward) },
  ];
}

/** The distance to the next value: `multipleOf`, 1, or two digits more than the limit has. */
function stepOf(shape: Shape, limit: Decimal): Decimal {
  const multiple = parseDecimal(shape.first('multipleOf')?.text ?? '');
  return multiple ?? { units: 1n, exponent: shape.type === 'integer' ? 0 : Math.min(0, limit.exponent) - 2 };
}

function formatEdges(shape: Shape): Edge[] {
  const format = shape.first('format')?.text ?? '';
  const bits = FORMAT_BITS.get(format);
  if (bits === undefined) return [];
  return [
    edge(`at the largest ${format}`, 2n ** bits - 1n),
    edge(`at the smallest ${format}`, -(2n ** bits)),
    edge(`just below the smallest ${format}`, -(2n ** bits) - 1n),
  ];
}

function edge(label: string, integer: bigint): Edge {
  return { label, value: numberFromDigits(String(integer)) };
}
