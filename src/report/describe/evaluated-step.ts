import type { StepDetail } from '../../contract/reporter.ts';
import { entriesOf, isMapping, keysOf, type Mapping, mappingOf } from '../../values/value.ts';

/** The step as it ran: what was written, with the input and the assertions that its templates gave. */
export function evaluatedStep({ written, input, assertions }: StepDetail): Mapping {
  const evaluated: Mapping = { ...input };
  if (assertions.length > 0) evaluated.assertions = assertions.map(({ assertion }) => assertion);
  const replaced = new Set(keysOf(evaluated).map((key) => key.toLowerCase()));
  const kept = isMapping(written) ? entriesOf(written).filter(([key]) => !replaced.has(key.toLowerCase())) : [];
  return mappingOf([...kept, ...entriesOf(evaluated)]);
}
