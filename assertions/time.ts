import type { Operator } from '../src/contract/operator.ts';
import { parseInstant } from '../src/values/instant.ts';
import { invalidArgument, textOf, unless } from './subject.ts';

const TIME = 'a time such as 2030-01-31T12:00:00Z or "5 minutes ago"';

function temporal(phrase: string, count: number, holds: (time: bigint, ...bounds: bigint[]) => boolean): Operator {
  return {
    arguments: { min: count, max: count },
    check(subject, args) {
      const now = new Date();
      const bounds = args.map((arg) => parseInstant(arg, now) ?? invalidArgument(arg, TIME));
      const expected = `${phrase} ${args.join(' and ')}`;
      const time = parseInstant(textOf(subject) ?? '', now);
      if (time === undefined) return { expected, note: `the value is not ${TIME}`, isWrongKind: true };
      return unless(holds(time, ...bounds), expected);
    },
  };
}

export const timeOperators: Record<string, Operator> = {
  ShouldHappenBefore: temporal('a time before', 1, (time, bound) => time < bound),
  ShouldHappenOnOrBefore: temporal('a time at or before', 1, (time, bound) => time <= bound),
  ShouldHappenAfter: temporal('a time after', 1, (time, bound) => time > bound),
  ShouldHappenOnOrAfter: temporal('a time at or after', 1, (time, bound) => time >= bound),
  ShouldHappenBetween: temporal('a time between', 2, (time, first, last) => time > first && time < last),
  ShouldTimeEqual: temporal('the same time as', 1, (time, other) => time === other),
};
