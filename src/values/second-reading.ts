import { once } from '../support/remember.ts';
import { isMapping, type Mapping, type Value } from './value.ts';

const READER = Symbol('second reading');
type Offering = Mapping & { [READER]?: (result: Mapping) => Mapping };

/**
 * Gives a result a second shape, for the paths that find nothing in the first: a Redis hash is a flat list, and also a
 * mapping. It is made when a path first needs it, and no report or template sees it.
 * Where single texts stand for more, and operators should know it too, use the cell readings of `json/embedded.ts`.
 * `read` must go by the result that it is given, which under `--strength` is a changed copy.
 */
export function offerSecondReading(result: Mapping, read: (result: Mapping) => Mapping): Mapping {
  return Object.defineProperty(result, READER, { value: read });
}

export function secondReadingOf(result: Value | undefined): (() => Mapping) | undefined {
  if (!isMapping(result)) return undefined;
  const read = (result as Offering)[READER];
  return read && once(() => read(result));
}
