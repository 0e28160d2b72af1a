import { isMapping, type Mapping, type Value } from './value.ts';

const readers = new WeakMap<Mapping, () => Mapping>();

/**
 * Gives a result a second shape, for the paths that find nothing in the first: a Redis hash is a flat list, and also a
 * mapping. It is made when a path first needs it, and no report or template sees it.
 */
export function offerSecondReading(result: Mapping, read: () => Mapping): Mapping {
  let reading: Mapping | undefined;
  readers.set(result, () => {
    reading ??= read();
    return reading;
  });
  return result;
}

export function secondReadingOf(result: Value | undefined): (() => Mapping) | undefined {
  return isMapping(result) ? readers.get(result) : undefined;
}
